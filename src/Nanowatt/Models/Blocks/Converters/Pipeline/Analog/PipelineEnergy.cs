using Nanowatt.Chains;
using Nanowatt.Signals;

namespace Nanowatt.Blocks.Converters.Pipeline.Analog;

/// <summary>
/// The analog core's energy in a run. The calibration logic and the power-up before the run are left out.
/// </summary>
internal sealed class PipelineEnergy(BlockContext context)
{
    private readonly PipelineParameters design = context.Design<PipelineParameters>();
    private readonly double[] charge = new double[context.Design<PipelineParameters>().Stages.Count];
    private long conversions;

    /// <summary>Counts the core's latest batch.</summary>
    public void Count(AnalogCore core, int count)
    {
        conversions += count;
        for (int stage = 0; stage < charge.Length; stage++)
        {
            charge[stage] += count * core.Charge[stage];
        }
    }

    public void Book()
    {
        var layout = new Layout(design);
        double supply = Math.Max(design.Supply, design.Reference);
        double switched = conversions * supply * supply;
        int comparators = layout.Stages.Sum(shape => shape.Comparators) + StageDesign.FlashComparators(design);
        for (int stage = 0; stage < charge.Length; stage++)
        {
            var own = new StageDesign(design, layout, stage);
            context.Energy("amplifiers").Draw(own.Amplifier == stage ? supply * own.SupplyCurrent : 0);
            context.Energy("reference").Spend(charge[stage] * own.UnitCapacitance * design.Reference * supply);
        }

        double times = new StageDesign(design, layout, 0).Enlargement;
        if (design.Mismatch > 0 && times > 2)
        {
            context.Warn(
                $"this mismatch or noise takes {Quantity.Format(times, "", 2)} times the capacitance, "
                    + "which slows the settling. Raise bias to make up for it."
            );
        }

        context.Energy("comparators").Draw(comparators * design.ComparatorCurrent * design.Bias * supply);
        context.Energy("comparators").Spend(comparators * design.LatchCapacitance * switched);
        context.Energy("logic").Spend(charge.Length * design.LogicCapacitance * switched);
    }
}
