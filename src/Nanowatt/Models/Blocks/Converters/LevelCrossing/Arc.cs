using System.Runtime.CompilerServices;

namespace Nanowatt.Blocks.Converters.LevelCrossing;

/// <summary>The input between two samples, at times 0 and 1: the cubic that has their values and slopes.</summary>
internal readonly struct Arc(double start, double end, double startSlope, double endSlope)
{
    private readonly double square = (3 * (end - start)) - (2 * startSlope) - endSlope;
    private readonly double cube = (2 * (start - end)) + startSlope + endSlope;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double At(double time) => start + (time * (startSlope + (time * (square + (time * cube)))));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double SlopeAt(double time) => startSlope + (time * ((2 * square) + (3 * time * cube)));

    /// <summary>
    /// The times, in order, that part it into stretches which only rise or only fall. Those that do not exist are 0 or
    /// 1.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (double First, double Second) Turns()
    {
        double discriminant = (square * square) - (3 * cube * startSlope);
        if (discriminant <= 0)
        {
            return (1, 1);
        }

        double q = -square - Math.CopySign(Math.Sqrt(discriminant), square);
        double one = Math.Clamp(q / (3 * cube), 0, 1);
        double other = Math.Clamp(startSlope / q, 0, 1);
        return one < other ? (one, other) : (other, one);
    }

    /// <summary>
    /// When it reaches a value, in a stretch that only rises or only falls through it. Newton's method, kept inside a
    /// bracket.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double TimeOf(double value, double from, double to, double tolerance)
    {
        double first = At(from);
        double rise = At(to) - first;
        double time = from + ((to - from) * Math.Clamp((value - first) / rise, 0, 1));
        for (int tries = 0; tries < 60; tries++)
        {
            double error = At(time) - value;
            if (Math.Abs(error) <= tolerance)
            {
                break;
            }

            (from, to) = error * rise < 0 ? (time, to) : (from, time);
            double next = time - (error / SlopeAt(time));
            time = next > from && next < to ? next : (from + to) / 2;
        }

        return time;
    }
}
