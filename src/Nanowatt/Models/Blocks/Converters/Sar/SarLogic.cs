using Nanowatt.Circuits;

namespace Nanowatt.Blocks.Converters.Sar;

/// <summary>
/// The synchronous controller, counted in unit inverters. A shift register fills with a one for each decision, and
/// empties to sample. Each decision has a latch that takes it and one that holds the code, and gates steer each plate.
/// A counter stretches the sampling phase if it lasts more than one clock. The exported netlist is this circuit, and
/// the activities are its own, as ngspice finds them.
/// </summary>
internal readonly record struct SarLogic(SarParameters Design)
{
    /// <summary>From a clock's edge through the shift register and the steering gates, in FO4 delays.</summary>
    public const double Depth = 6;

    /// <summary>From the comparator's output into a decision's latch, in FO4 delays.</summary>
    public const double Setup = 3;

    /// <summary>From a clock's edge until bottom plates have left the input, in FO4 delays.</summary>
    public const double HandoverDepth = 16;

    /// <summary>
    /// The share of gates that leak as an inverter does. The rest are stacked, or have no voltage across.
    /// </summary>
    public const double Leaking = 0.55;

    // A flip-flop with its clearing gate, two latches with the gates that open them, and their share of the buffers.
    private const double StageGates = 11 + 11 + 2;

    // The clock's first inverter, the comparator's strobe and output latch, and the gate that loads the code.
    private const double CommonGates = 9;

    // In every clock: the gates of a flip-flop's eight clocked transistors, and the buffers that drive them.
    private const double Clocked = 3.4;

    // Once in a conversion: a stage and the gates that open its latch, the strobe, and latches that change half the
    // time.
    private const double StageActivity = 16;

    // The gates that open the sampling switches in turn, where the bottom plates sample.
    private const double Handover = 12;

    public double Gates =>
        (Design.Decisions * StageGates) + CommonGates + Steering(onBottom: 7.5, otherwise: 4) + CounterGates;

    public double CounterGates => CounterBits * (Logic.FlipFlop + Logic.Xor);

    /// <summary>The gates that rise and fall in a conversion, with bits that are as often 0 as 1.</summary>
    public double Activity =>
        ((Design.Decisions + 1) * ((Design.Decisions * Clocked) + 1))
        + (Design.Decisions * StageActivity)
        + CommonGates
        + Steering(onBottom: 3.7, otherwise: 2.5)
        + CounterActivity;

    /// <summary>Of those, the counter's. All its bits together rise once in a clock.</summary>
    public double CounterActivity =>
        CounterBits > 0
            ? Design.ClockCycles * ((CounterBits * Clocked) + Logic.FlipFlop - Logic.FlipFlopClock + Logic.Xor)
            : 0;

    private int CounterBits => (int)Math.Ceiling(Math.Log2(Design.ClockCycles - Design.Decisions));

    // A plate that samples needs a gate for its trial, besides those of its two switches.
    private double Steering(double onBottom, double otherwise)
    {
        int plates = Design.Arrays * CapacitorDac.Sizes(Design).Length;
        return Design.SamplesOnBottomPlates ? (plates * onBottom) + Handover : (plates - Design.Arrays) * otherwise;
    }
}
