using Nanowatt.Signals;

namespace Nanowatt.Blocks.Converters.TwoBitSar;

/// <summary>
/// One die's R-2R ladder of 3N + 1 unit resistors. Resistances are in units of the nominal one, and voltages in units
/// of the reference.
/// </summary>
internal sealed class ResistorLadder
{
    private readonly double[] legs;
    private readonly double[] rungs;

    // What each node sees towards the terminated end, its own leg left out.
    private readonly double[] behind;

    /// <param name="units">
    /// From the terminated end: its two units, then for each bit the two of its leg and, but for the last, the one to
    /// the next node.
    /// </param>
    public ResistorLadder(ReadOnlySpan<double> units)
    {
        int bits = units.Length / 3;
        legs = new double[bits];
        rungs = new double[bits];
        behind = new double[bits];
        behind[0] = units[0] + units[1];
        for (int bit = 0; bit < bits; bit++)
        {
            legs[bit] = units[(3 * bit) + 2] + units[(3 * bit) + 3];
            if (bit + 1 < bits)
            {
                rungs[bit] = units[(3 * bit) + 4];
                behind[bit + 1] = rungs[bit] + (behind[bit] * legs[bit] / (behind[bit] + legs[bit]));
            }
        }
    }

    public static ResistorLadder Draw(int bits, double mismatch, NoiseStream random) =>
        new(Array.ConvertAll(random.Normals((3 * bits) + 1, mismatch), error => 1 + error));

    /// <summary>The unloaded output for a code, and the current that the high legs take from the reference.</summary>
    public (double Output, double Current) Solve(int code)
    {
        // Thévenin's theorem gives each node's open voltage going up, and the current in the rung above corrects it
        // coming down.
        Span<double> open = stackalloc double[legs.Length];
        double node = 0;
        double current = 0;
        for (int bit = 0; bit < legs.Length; bit++)
        {
            open[bit] = node;
            node += (((code >> bit) & 1) - node) * behind[bit] / (behind[bit] + legs[bit]);
        }

        double output = node;
        for (int bit = legs.Length - 1; bit >= 0; bit--)
        {
            current += ((code >> bit) & 1) * (1 - node) / legs[bit];
            if (bit > 0)
            {
                node += (open[bit] - node) / behind[bit] * rungs[bit - 1];
            }
        }

        return (output, current);
    }
}
