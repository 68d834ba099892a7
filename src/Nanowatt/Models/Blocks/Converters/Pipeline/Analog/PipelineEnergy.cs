using Nanowatt.Blocks.Converters.Pipeline.Sizing;
using Nanowatt.Chains;
using Nanowatt.Circuits;
using Nanowatt.Signals;

namespace Nanowatt.Blocks.Converters.Pipeline.Analog;

/// <summary>The converter's energy in a run. The power-up before the run is left out.</summary>
internal sealed class PipelineEnergy(PipelineCircuit circuit, BlockContext context)
{
    private readonly PipelineParameters design = circuit.Design;
    private readonly double[] charge = new double[circuit.Stages.Length];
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
        double supply = design.Supply;
        double switched = conversions * supply * supply;
        for (int stage = 0; stage < charge.Length; stage++)
        {
            var own = circuit.Stages[stage];
            context.Energy("amplifiers").Draw(own.OwnsAmplifier ? supply * own.Amplifier.SupplyCurrent : 0);
            context.Energy("reference").Spend(charge[stage] * own.UnitCapacitance * design.Reference * supply);
        }

        var comparator = circuit.Comparator;
        var logic = circuit.Logic;
        context.Energy("comparators").Draw(circuit.Comparators * comparator.Current * supply);
        context.Energy("comparators").Spend(circuit.Comparators * comparator.LatchCapacitance * switched);
        context.Energy("logic").Spend(charge.Length * logic.Capacitance * switched);
        context.Energy("leakage").Draw(logic.Gates.Leakage * supply);
        if (comparator.IsBackEnd)
        {
            context.Energy("back_end").Spend(comparator.BackEndCapacitance * switched);
        }

        if (logic.CalibrationEnergy > 0)
        {
            context.Energy("calibration").Spend(conversions * logic.CalibrationEnergy);
        }

        if (design.ReferenceBuffer)
        {
            context.Energy("reference_buffer").Draw(circuit.Reference.BufferCurrent * supply);
        }

        BookSurroundings();
        WarnOfEnlargement();
    }

    // With a buffer of its own it asks only for a bandgap. The clock receiver is the surroundings' clock.
    private void BookSurroundings() =>
        new Surroundings(design.Supply, design.Bits, design.SampleRate / 2)
        {
            Range = design.Reference,
            ReferenceLoad = design.ReferenceBuffer ? 0 : circuit.Reference.Load,
            Clock = design.SampleRate,
            Jitter = circuit.Clock.ReceiverJitter,
            InputCapacitance = 2 * circuit.Stages[0].Capacitance,
            Acquisition = 0.5 / design.SampleRate,
        }.Book(context);

    private void WarnOfEnlargement()
    {
        double times = circuit.Stages[0].Enlargement;
        if (design.Mismatch > 0 && times > 2 && design.AmplifierCurrent.Count > 0)
        {
            context.Warn(
                $"this mismatch or noise takes {Quantity.Format(times, "", 2)} times the capacitance, "
                    + "which slows the settling. Raise bias to make up for it."
            );
        }
    }
}
