using Nanowatt.Circuits;
using Nanowatt.Processes;

namespace Nanowatt.Blocks.Converters.SigmaDelta;

/// <summary>A comparator for each of the DAC's elements, and the logic between them.</summary>
internal sealed class FlashQuantiser
{
    // The comparators are widened until their offset is this share of a step.
    private const double OffsetShare = 0.125;

    private readonly SigmaDeltaParameters design;
    private readonly ComparatorBank bank;
    private readonly double unit;

    /// <param name="design">The converter.</param>
    /// <param name="process">The process.</param>
    /// <param name="supply">The comparators' supply.</param>
    /// <param name="unit">The volts at the last integrator that stand for the reference.</param>
    public FlashQuantiser(SigmaDeltaParameters design, Process process, double supply, double unit)
    {
        this.design = design;
        this.unit = unit;
        Latch = process.Devices.LatchAt(supply);
        bank = new ComparatorBank(process, supply, 1);
        if (design.Elements > 1)
        {
            double allowed = OffsetShare * 2 * unit / design.Elements;
            bank = new ComparatorBank(process, supply, Math.Max(1, Math.Pow(bank.Offset / allowed, 2)));

            // Each comparator takes its threshold from a capacitor.
            Load = design.Elements * (bank.InputCapacitance + process.Rules.LeastCapacitor);
            Offset = bank.Offset / unit;
        }
    }

    public Latch Latch { get; }

    /// <summary>The capacitance that the last integrator drives; a single comparator's is neglected.</summary>
    public double Load { get; }

    /// <summary>The spread of the thresholds, in units of the reference. A single one's does no harm.</summary>
    public double Offset { get; }

    /// <summary>The input, in units of the reference, that a comparator cannot decide in half a clock.</summary>
    public double Undecided => Latch.Resolves(0.5 / design.Clock) / unit;

    /// <summary>The time to decide a hundredth of the reference.</summary>
    public double Delay => Latch.DelayAt(0.01 * unit);

    /// <summary>The coulombs of one clock.</summary>
    public double Charge => (design.Elements * bank.Count * Latch.Energy / bank.Supply) + (Load * bank.Supply);

    /// <summary>The comparators' width in unit inverters.</summary>
    public double Gates => design.Elements * bank.Gates;

    /// <summary>An adder that counts each comparator, and a driver for each element.</summary>
    public double EncoderGates => (design.Elements - 1) * (Logic.FullAdder + Logic.Nand);

    /// <summary>Data-weighted averaging: a barrel shifter, and the accumulator that points it.</summary>
    public double RotatorGates =>
        design.Rotates
            ? design.QuantiserBits * ((design.Elements * Logic.Multiplexer) + Logic.FullAdder + Logic.FlipFlop)
            : 0;

    /// <summary>From the comparators to the elements, in FO4 delays.</summary>
    public double Depth => 2 + (design.Rotates ? 2 * design.QuantiserBits : 0);
}
