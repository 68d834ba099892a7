using System.Runtime.CompilerServices;

namespace Nanowatt.Measurements.Linearity;

/// <summary>
/// Counts the samples in each code from <paramref name="lowest"/> to <paramref name="highest"/>. Any beyond count with
/// those.
/// </summary>
internal sealed class CodeHistogram(long lowest, long highest)
{
    private readonly int[] counts = new int[highest - lowest + 1];
    private int previous = -1;
    private long steps;
    private long travel;

    /// <summary>The lowest code that occurred.</summary>
    public long First => lowest + counts.AsSpan().IndexOfAnyExcept(0);

    /// <summary>The counts from the lowest code that occurred to the highest.</summary>
    public ReadOnlySpan<int> Counts => counts.AsSpan().Trim(0);

    /// <summary>Counts samples, each in its nearest code.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<double> codes)
    {
        int[] bins = counts;
        int last = previous;
        int flyback = Math.Max(2, bins.Length / 4);
        int moves = 0;
        long moved = 0;
        double origin = 0.5 - lowest;
        foreach (double code in codes)
        {
            int bin = Math.Clamp(double.ConvertToIntegerNative<int>(code + origin), 0, bins.Length - 1);
            int difference = bin - last;

            // The absolute value, without a branch.
            int step = (difference ^ (difference >> 31)) - (difference >> 31);
            bins[bin]++;
            if (last >= 0 && step < flyback)
            {
                moved += step;
                moves++;
            }

            last = bin;
        }

        previous = last;
        steps += moves;
        travel += moved;
    }

    /// <summary>
    /// The number of samples below each transition, from that above the lowest code to that into the highest.
    /// </summary>
    public double[] Cumulative()
    {
        var used = Counts;
        double[] below = new double[Math.Max(0, used.Length - 1)];
        for (int i = 0; i < below.Length; i++)
        {
            below[i] = (i == 0 ? 0 : below[i - 1]) + used[i];
        }

        return below;
    }

    /// <summary>
    /// The transitions under a ramp, with the count below each as its level; null if there are too few. The end codes
    /// hold the overdrive, and have no width. At an end that was not overdriven, noise blurs the last codes, and those
    /// are left out.
    /// </summary>
    /// <param name="sweeps">How many times the ramp crossed the range.</param>
    public Transitions? UnderRamp(int sweeps = 1)
    {
        double[] below = Cumulative();
        if (below.Length < 3)
        {
            return null;
        }

        // Two readings of one level differ by 2σ/√π on average, whatever the quantiser does. The ramp's own rise adds
        // to that.
        double inner = below[^1] - below[0];
        double hits = Math.Max(inner / (below.Length - 1), 1e-9);
        double rise = sweeps / hits;
        double step = travel / Math.Clamp(inner, 1, Math.Max(1, steps));
        double noise = Math.Sqrt(Math.Max(0, (step * step) - (rise * rise)) * Math.PI) / 2;
        int blurred = (int)Math.Ceiling(6 * noise);
        var all = new Transitions(First + 1, below, 1, rise * hits / Math.Sqrt(sweeps), noise * hits);
        double overdriven = hits * (1 + noise);
        return all.Trimmed(Counts[0] > overdriven ? 0 : blurred, Counts[^1] > overdriven ? 0 : blurred);
    }
}
