using Nanowatt.Circuits;

namespace Nanowatt.Blocks.Converters.Sar;

/// <summary>
/// The synchronous controller, counted in unit inverters. A ring of flip-flops passes a token from the sampling phase
/// through the decisions. Each stage clocks one flip-flop of the data register, and three NANDs for each bit steer its
/// switches. Two NANDs hold the comparator's output, and an output register holds the code. A counter stretches the
/// sampling phase if it lasts more than one clock.
/// </summary>
internal readonly record struct SarLogic(int Decisions, int Clocks)
{
    /// <summary>From a clock's edge through the data register and the NANDs, in FO4 delays.</summary>
    public const double Depth = 6;

    /// <summary>From the comparator's output into the data register, in FO4 delays.</summary>
    public const double Setup = 3;

    private const double Steering = 3 * Logic.Nand;
    private const double OutputLatch = 2 * Logic.Nand;
    private const double FlipFlopData = Logic.FlipFlop - Logic.FlipFlopClock;

    // A flip-flop's clock pin, and the buffer that drives it, add a third.
    private const double Clocked = Logic.FlipFlopClock * 4 / 3;

    public int Ring => Decisions + 1;

    public int Counter => (int)Math.Ceiling(Math.Log2(Clocks - Decisions));

    public double Gates =>
        ((Ring + (2 * Decisions)) * Logic.FlipFlop)
        + (Decisions * Steering)
        + OutputLatch
        + (Counter * (Logic.FlipFlop + Logic.Xor));

    /// <summary>The gates that rise and fall in a conversion, with bits that are as often 0 as 1.</summary>
    public double Activity
    {
        get
        {
            double ring = Ring * ((Ring * Clocked) + FlipFlopData);
            double data = Decisions * (Logic.FlipFlopClock + (FlipFlopData / 2));
            double output = Decisions * (Clocked + (FlipFlopData / 4));
            double steering = Decisions * ((Steering * 2 / 3) + (OutputLatch / 4));

            // All the bits of a counter together rise once in a clock.
            double counter = Counter > 0 ? Clocks * ((Counter * Clocked) + FlipFlopData + Logic.Xor) : 0;
            return ring + data + output + steering + counter;
        }
    }
}
