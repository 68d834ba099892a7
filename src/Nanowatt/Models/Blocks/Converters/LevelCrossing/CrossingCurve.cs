using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Nanowatt.Blocks.Converters.LevelCrossing;

/// <summary>
/// The curve through a stream of level crossings. Between two events the input crossed no level, so the curve is kept
/// to that band; without this, a polynomial swings far out wherever a long silence follows a burst.
/// </summary>
internal sealed class CrossingCurve(Interpolation method, int order)
{
    public const int HighestOrder = 6;

    // A knot's pull on the spline at least halves from knot to knot. So the spline is solved a batch at a time, from
    // some knots further on.
    private const int Batch = 64;
    private const int LookAhead = 32;

    private readonly List<Knot> knots = [];
    private (double Time, double Sum, int Count) open;
    private int final = -1;

    /// <summary>The time up to which no later event can change the curve.</summary>
    public double KnownUntil => final < 0 ? double.NegativeInfinity : knots[final].Time;

    /// <summary>Takes more events. Those in one tick of the timer become one knot, at their mean.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<double> times, ReadOnlySpan<double> levels, bool last)
    {
        for (int i = 0; i < times.Length; i++)
        {
            if (open.Count > 0 && times[i] > open.Time)
            {
                Close();
            }

            open = (times[i], open.Sum + levels[i], open.Count + 1);
        }

        if (last)
        {
            Close();
            Solve(knots.Count - 1);
        }
    }

    /// <summary>The level at a time. Times ascend, and <paramref name="segment"/> follows them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double At(double time, ref int segment)
    {
        var all = CollectionsMarshal.AsSpan(knots);
        while (segment + 1 < all.Length && all[segment + 1].Time <= time)
        {
            segment++;
        }

        ref var from = ref all[segment];
        if (method == Interpolation.Hold || time <= from.Time || segment + 1 == all.Length)
        {
            return from.Level;
        }

        ref var to = ref all[segment + 1];
        double width = to.Time - from.Time;
        double b = (time - from.Time) / width;
        double a = 1 - b;
        double line = from.Level + (b * (to.Level - from.Level));
        if (method == Interpolation.Line)
        {
            return line;
        }

        double level =
            method == Interpolation.Spline
                ? line - (a * b * width * width * (((1 + a) * from.Curvature) + ((1 + b) * to.Curvature)) / 6)
                : Polynomial(all, segment, time);
        double spare = from.Level == to.Level ? 1 : 0;
        return Math.Clamp(
            level,
            double.MinNative(from.Level, to.Level) - spare,
            double.MaxNative(from.Level, to.Level) + spare
        );
    }

    /// <summary>Drops the knots that the curve from a segment on does not need, and returns how many.</summary>
    public int Forget(int segment)
    {
        int count = Math.Max(0, segment - HighestOrder);
        knots.RemoveRange(0, count);
        final -= count;
        return count;
    }

    // Neville's scheme, on the knots around the segment.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Polynomial(ReadOnlySpan<Knot> all, int segment, double time)
    {
        int count = Math.Min(order + 1, all.Length);
        var near = all.Slice(Math.Clamp(segment - (order / 2), 0, all.Length - count), count);
        Span<double> values = stackalloc double[HighestOrder + 1];
        for (int i = 0; i < count; i++)
        {
            values[i] = near[i].Level;
            for (int j = i - 1; j >= 0; j--)
            {
                double rise = values[j + 1] - values[j];
                values[j] = values[j + 1] + (rise * (time - near[i].Time) / (near[i].Time - near[j].Time));
            }
        }

        return values[0];
    }

    // Adds the open knot, and eliminates the knot before it from the natural spline's tridiagonal equations.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Close()
    {
        knots.Add(new Knot { Time = open.Time, Level = open.Sum / Math.Max(1, open.Count) });
        open = default;
        if (CollectionsMarshal.AsSpan(knots) is [.., var before, _, var after] all)
        {
            ref var knot = ref all[^2];
            double left = knot.Time - before.Time;
            double right = after.Time - knot.Time;
            double pivot = (2 * (left + right)) - (left * before.Pull);
            double slopeChange = ((after.Level - knot.Level) / right) - ((knot.Level - before.Level) / left);
            knot.Pull = right / pivot;
            knot.Curvature = ((6 * slopeChange) - (left * before.Curvature)) / pivot;
        }

        if (knots.Count - 1 - final == Batch + LookAhead)
        {
            Solve(final + Batch);
        }
    }

    // Substitutes back from the newest knot, and keeps the result up to the knot that becomes final.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Solve(int upTo)
    {
        var all = CollectionsMarshal.AsSpan(knots);
        double curvature = 0;
        for (int i = all.Length - 2; i > final; i--)
        {
            curvature = all[i].Curvature - (all[i].Pull * curvature);
            if (i <= upTo)
            {
                all[i].Curvature = curvature;
            }
        }

        final = upTo;
    }

    private struct Knot
    {
        public double Time;
        public double Level;

        /// <summary>The spline's second derivative; until the knot is final, without the next knot's part.</summary>
        public double Curvature;

        /// <summary>The share of the next knot's curvature that is taken from this one's.</summary>
        public double Pull;
    }
}
