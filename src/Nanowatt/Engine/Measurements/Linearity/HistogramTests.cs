using System.Numerics;
using Nanowatt.Measurements.Spectra;

namespace Nanowatt.Measurements.Linearity;

/// <summary>Finds a converter's transition levels from a capture of whole codes.</summary>
internal static class HistogramTests
{
    /// <summary>
    /// The sine histogram. If m samples lie below a transition, its level is the m-th lowest value that the fitted sine
    /// took at the sampling instants. Unlike the arc cosine of the usual formula, that holds for any number of cycles.
    /// </summary>
    /// <param name="codes">The capture.</param>
    /// <param name="histogram">Its histogram.</param>
    /// <param name="frequency">The tone in cycles a sample.</param>
    /// <param name="phase">The fitted amplitude, of which only the phase is used; clipping does not bias that.</param>
    /// <param name="applied">The middle and the peak of the applied signal in LSB; null if unknown.</param>
    public static Transitions? Sine(
        ReadOnlySpan<double> codes,
        CodeHistogram histogram,
        double frequency,
        Complex phase,
        (double Middle, double Peak)? applied
    )
    {
        double[] levels = histogram.Cumulative();
        double[] input = new double[codes.Length];
        if (levels.Length < 3)
        {
            return null;
        }

        new Sinusoid(frequency, (codes.Length - 1) / 2.0).Add(phase / phase.Magnitude, input);
        double[] sorted = [.. input];
        Array.Sort(sorted);
        for (int i = 0; i < levels.Length; i++)
        {
            levels[i] = (sorted[(int)levels[i] - 1] + sorted[(int)levels[i]]) / 2;
        }

        long first = histogram.First + 1;
        double noise = NoiseWithinCodes(codes, input, levels, first);
        var all = new Transitions(first, levels, codes.Length / Math.PI, WidestSpacing(sorted), noise);

        // Noise blurs the peaks of the histogram, and moves a level at a distance d from one by σ²/4d.
        double lsb = Transitions.BestFit(levels).Step;
        double margin = Math.Min(0.2, Math.Max(lsb, Math.Max(3 * all.Noise, 5 * all.Noise * all.Noise / lsb)));
        int bottom = levels.Count(level => level < margin - 1);
        int top = levels.Count(level => level > 1 - margin);
        return InLsb(all.Trimmed(bottom, top), applied);
    }

    /// <summary>The ramp histogram, over the whole sweeps of a ramp, a sawtooth or a triangle.</summary>
    /// <param name="codes">The capture.</param>
    /// <param name="min">Its lowest code.</param>
    /// <param name="max">Its highest.</param>
    /// <param name="applied">
    /// The middle and the peak in LSB of a single applied ramp that fills the record; null if unknown.
    /// </param>
    public static Transitions? Ramp(
        ReadOnlySpan<double> codes,
        double min,
        double max,
        (double Middle, double Peak)? applied
    )
    {
        var (whole, sweeps) = WholeSweeps(codes, min, max);
        var histogram = new CodeHistogram((long)Math.Round(min), (long)Math.Round(max));
        histogram.Add(sweeps > 1 || applied is null ? codes[whole] : codes);
        var found = histogram.UnderRamp(Math.Max(1, sweeps))?.Scaled(2.0 / codes.Length, -1);
        return InLsb(found, sweeps > 1 ? null : applied);
    }

    // Within its code, a noiseless input is spread evenly over the code's width. Any more spread is noise.
    private static double NoiseWithinCodes(ReadOnlySpan<double> codes, double[] input, double[] levels, long firstCode)
    {
        double spread = 0;
        double inside = 0;
        for (int n = 0; n < codes.Length; n++)
        {
            long i = (long)Math.Round(codes[n]) - firstCode;
            if (i >= 0 && i < levels.Length - 1)
            {
                double off = input[n] - ((levels[i] + levels[i + 1]) / 2);
                double width = levels[i + 1] - levels[i];
                spread = spread + (off * off) - (width * width / 12);
                inside++;
            }
        }

        return Math.Sqrt(Math.Max(0, spread / Math.Max(1, inside)));
    }

    // A sine passes the middle fastest, so there its samples lie furthest apart.
    private static double WidestSpacing(double[] sorted)
    {
        double gaps = 0;
        double squares = 0;
        for (int n = (int)(0.4 * sorted.Length); n <= 0.6 * sorted.Length; n++)
        {
            gaps = gaps + sorted[n + 1] - sorted[n];
            squares += Math.Pow(sorted[n + 1] - sorted[n], 2);
        }

        return gaps > 0 ? squares / gaps : 1;
    }

    // From the middle of the first visit to an end of the range to that of the last. A sweep that is cut short would
    // count twice in some codes.
    private static (Range Whole, int Sweeps) WholeSweeps(ReadOnlySpan<double> codes, double min, double max)
    {
        List<(int Side, double Reach, int First, int Last)> visits = [];
        double middle = (min + max) / 2;
        double half = (max - min) / 2;
        for (int n = 0; n < codes.Length; n++)
        {
            double reach = Math.Abs(codes[n] - middle);
            int side = reach < 0.8 * half ? 0 : Math.Sign(codes[n] - middle);
            if (side != 0 && (visits.Count == 0 || visits[^1].Side != side))
            {
                visits.Add((side, reach, n, n));
            }
            else if (side != 0 && reach >= visits[^1].Reach)
            {
                visits[^1] = (side, reach, reach > visits[^1].Reach ? n : visits[^1].First, n);
            }
        }

        // The record may start or stop on the way to an end. A sawtooth's flyback is no sweep.
        int start = codes.Length / 100;
        int end = codes.Length - start;
        visits.RemoveAll(visit =>
            visit.Reach < half - Math.Max(1, 0.005 * half) && (visit.First < start || visit.Last >= end)
        );
        if (visits.Count < 2)
        {
            return (.., 1);
        }

        int[] lengths = [.. visits.Zip(visits.Skip(1), (from, to) => to.First - from.Last)];
        int longest = lengths.Max();
        int first = (visits[0].First + visits[0].Last) / 2;
        int last = (visits[^1].First + visits[^1].Last) / 2;
        return (first..(last + 1), lengths.Count(length => length > longest / 4));
    }

    private static Transitions? InLsb(Transitions? found, (double Middle, double Peak)? applied)
    {
        if (found is null || Transitions.BestFit(found.Levels) is not (var first, > 0 and var step))
        {
            return null;
        }

        if (applied is var (middle, peak))
        {
            return found.Scaled(peak, middle) with { IsAbsolute = true };
        }

        return found.Scaled(1 / step, found.FirstCode - 0.5 - (first / step));
    }
}
