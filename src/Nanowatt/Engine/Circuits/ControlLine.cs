using Nanowatt.Signals;

namespace Nanowatt.Circuits;

/// <summary>
/// One setting over time: <paramref name="values"/> has the value before the first change, then that after each.
/// </summary>
internal sealed class ControlLine(double[] times, double[] values)
{
    public double At(double time) => values[ChangesBy(time)];

    public bool IsOn(double time) => At(time) != 0;

    /// <summary>The value at a time and all that follow it.</summary>
    public ArraySegment<double> From(double time) => new ArraySegment<double>(values)[ChangesBy(time)..];

    /// <summary>The first change after a time; ∞ if there is none.</summary>
    public double NextChange(double time)
    {
        int done = ChangesBy(time);
        return done < times.Length ? times[done] : double.PositiveInfinity;
    }

    /// <summary>
    /// For how many of a piece's samples, from <paramref name="index"/> on, none of the lines changes: at least one.
    /// </summary>
    public static int Steady(Chunk piece, int index, params ReadOnlySpan<ControlLine> lines)
    {
        var clock = piece.Info;
        long position = piece.Position + index;
        double next = double.PositiveInfinity;
        foreach (var line in lines)
        {
            next = Math.Min(next, line.NextChange(clock.TimeOf(position)));
        }

        int count = (int)Math.Clamp(((next - clock.Start) * clock.Rate) - position - 1, 1, piece.Length - index);
        while (index + count < piece.Length && clock.TimeOf(position + count) < next)
        {
            count++;
        }

        return count;
    }

    private int ChangesBy(double time)
    {
        int low = 0;
        for (int high = times.Length; low < high; )
        {
            int middle = (low + high) / 2;
            (low, high) = times[middle] <= time ? (middle + 1, high) : (low, middle);
        }

        return low;
    }
}
