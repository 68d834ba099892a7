using System.Runtime.CompilerServices;
using Nanowatt.Chains;
using Nanowatt.Circuits;

namespace Nanowatt.Blocks.Converters.Sar;

/// <summary>Counts the decisions made, and books the energy that they took.</summary>
internal sealed class SarEnergy(SarDesign design, CapacitorDac dac)
{
    private const int MostTallied = 18;

    // The switching is simulated once for each pattern of decisions that occurred, unless there are too many patterns
    // to tally.
    private readonly long[] tally = new long[
        design.Parameters.Decisions <= MostTallied ? 1 << design.Parameters.Decisions : 0
    ];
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

    public void Book(BlockContext context, long conversions)
    {
        for (int word = 0; word < tally.Length; word++)
        {
            charge += tally[word] == 0 ? 0 : tally[word] * dac.ReferenceCharge(word);
        }

        // The reference is regulated down from the supply, so its charge comes from there.
        var given = design.Parameters;
        double coulombs = charge * design.Capacitors.Unit * given.Reference;
        double array = coulombs * Math.Max(given.Supply, given.Reference);
        context.Energy("dac").Spend(array);
        if (given.HoldCapacitance is not null)
        {
            // The driver recharges a separate hold capacitor from ground to mid-range, on average.
            double held = given.Arrays * design.Capacitors.Hold * given.Reference / 2;
            context.Energy("hold").Spend(conversions * held * given.Supply);
        }

        BookTransistors(context, conversions, array);
        new Surroundings(given.Supply, given.Bits, design.Rate / 2)
        {
            Range = given.Reference,
            ReferenceLoad = coulombs / Math.Max(1, conversions) * design.Rate,
            Clock = 1 / design.ClockPeriod,
            Jitter = given.Jitter,
            InputCapacitance = given.Arrays * design.Capacitors.Hold,
            Acquisition = design.Acquisition,
        }.Book(context);
    }

    private void BookTransistors(BlockContext context, long conversions, double array)
    {
        var given = design.Parameters;
        double logicSupply = design.Logic.Supply;

        // A given capacitance stands for the first latch, or for all the logic, with its wires.
        double latch = design.Comparator.Energy / design.Comparator.Count;
        double? givenLatch = given.LatchCapacitance * given.Supply * given.Supply;
        double? givenLogic = given.LogicCapacitance * given.ClockCycles * logicSupply * logicSupply;
        double decisions = conversions * given.Decisions;
        double comparator = decisions * (design.Comparator.Energy - (givenLatch is null ? 0 : latch));
        double logic = conversions * (givenLogic is null ? design.LogicEnergy : 0);
        double switches = conversions * design.SwitchEnergy;

        context.Energy("comparator").Spend(comparator + (decisions * givenLatch ?? 0));
        context.Energy("comparator").Draw(given.ComparatorCurrent * given.Supply);
        context.Energy("logic").Spend(logic + (conversions * givenLogic ?? 0));
        context.Energy("logic").Draw(given.Leakage * logicSupply ?? design.LeakagePower);
        context.Energy("switches").Spend(switches);
        context.Energy("layout").Spend(SarLayout.Fitted.Overhead(logic + switches, comparator + array, design.Pace));
    }
}
