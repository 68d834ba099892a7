using System.Runtime.CompilerServices;
using Nanowatt.Chains;
using Nanowatt.Circuits;

namespace Nanowatt.Blocks.Converters.Sar;

/// <summary>Counts the decisions made, and books the energy that they took.</summary>
internal sealed class SarEnergy(SarParameters design, SarSizing sizing, CapacitorDac dac)
{
    private const int MostTallied = 18;

    // A switch's on-resistance times its gate capacitance, in a 0.18 µm process.
    private const double SwitchTime = 2e-12;

    // The switching is simulated once for each pattern of decisions that occurred, unless there are too many patterns
    // to tally.
    private readonly long[] tally = new long[design.Decisions <= MostTallied ? 1 << design.Decisions : 0];
    private double charge;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Count(ReadOnlySpan<double> words)
    {
        long[] counts = tally;
        foreach (double word in words)
        {
            if (counts.Length > 0)
            {
                counts[double.ConvertToIntegerNative<int>(word)]++;
            }
            else
            {
                charge += dac.ReferenceCharge((int)word);
            }
        }
    }

    public void Book(BlockContext context, long conversions, double clockPeriod)
    {
        for (int word = 0; word < tally.Length; word++)
        {
            charge += tally[word] == 0 ? 0 : tally[word] * dac.ReferenceCharge(word);
        }

        double supply = design.AnalogSupply;
        double logicSupply = design.LogicSupply ?? supply;
        double squared = design.Reference * design.Reference;
        context.Energy("dac").Spend(charge * sizing.Unit * squared);
        if (design.HoldCapacitance is not null)
        {
            // The driver recharges a separate hold capacitor from ground to mid-range, on average.
            context.Energy("hold").Spend(conversions * design.Arrays * sizing.Hold * design.Reference / 2 * supply);
        }

        // A standing bias supplies part of the charge that a decision with this noise takes.
        double needed = NoiseCost.DecisionCharge(design.ComparatorNoise);
        double perDecision =
            Math.Max(0, needed - (design.ComparatorCurrent * clockPeriod)) + (design.LatchCapacitance * supply);
        context.Energy("comparator").Spend(conversions * design.Decisions * perDecision * supply);
        context.Energy("comparator").Draw(design.ComparatorCurrent * supply);

        // Faster settling takes wider switches, whose gates the logic drives.
        double gates =
            design.DacTimeConstant > 0 ? design.Arrays * sizing.Array * SwitchTime / design.DacTimeConstant : 0;
        context
            .Energy("logic")
            .Spend(conversions * ((design.ClockCycles * design.LogicCapacitance) + gates) * logicSupply * logicSupply);
        context.Energy("logic").Draw(design.Leakage * logicSupply);
    }
}
