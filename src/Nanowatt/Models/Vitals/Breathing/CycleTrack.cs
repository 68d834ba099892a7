using System.Numerics;
using FftFlat;
using static Nanowatt.Vitals.Breathing.RowMath;

namespace Nanowatt.Vitals.Breathing;

/// <summary>
/// Follows the phase of a pattern's fundamental, so that uneven cycles can be laid over each other and counted.
/// </summary>
/// <param name="Phase">The cycles gone by at each value.</param>
/// <param name="MeanCycle">The mean length of a cycle; null if they were too few or too faint to count.</param>
internal sealed record CycleTrack(double[] Phase, double? MeanCycle)
{
    // Fitted, all three. The sigma, in cycles, of the window through which the phase is followed.
    private const double Tracking = 1.5;

    // Cycles are counted if there are so many, and the tone never fades below this share of its mean power.
    private const double LeastCounted = 12;
    private const double Fading = 0.1;

    public static CycleTrack Of(double[][] rows, double cycle)
    {
        int length = rows[0].Length;
        var transform = new FastFourierTransform(PaddedLength(length));
        Complex[][] tones = [.. rows.Select(row => Fundamental(row, cycle, transform))];

        var tone = StrongestMix(tones);

        double[] phase = new double[length];
        for (int i = 1; i < length; i++)
        {
            double turn = (tone[i] * Complex.Conjugate(tone[i - 1])).Phase / Math.Tau;
            phase[i] = phase[i - 1] + (turn > 1e-6 ? turn : 1e-6);
        }

        // The phase can slip by a cycle only where the tone fades.
        double[] power = [.. tone.Select(value => value.Magnitude * value.Magnitude)];
        int edge = (int)cycle;
        bool counted =
            phase[^1] >= LeastCounted && length > 4 * edge && power[edge..^edge].Min() > Fading * Mean(power);
        if (!counted)
        {
            return new CycleTrack(phase, null);
        }

        double cycles = phase[^(1 + (edge / 2))] - phase[edge - (edge / 2)];
        return new CycleTrack(phase, (length - 1 - edge) / cycles);
    }

    // The mix of rows that holds most of the fundamental, by power iteration.
    private static Complex[] StrongestMix(Complex[][] tones)
    {
        int length = tones[0].Length;
        var tone = tones.MaxBy(row => Inner(row, row).Real)!;
        for (int round = 0; round < 8; round++)
        {
            var next = new Complex[length];
            double size = Inner(tone, tone).Real;
            foreach (var row in tones)
            {
                var weight = Inner(tone, row) / size;
                for (int i = 0; i < length; i++)
                {
                    next[i] += weight * row[i];
                }
            }

            tone = next;
        }

        return tone;
    }

    private static Complex[] Fundamental(double[] row, double cycle, FastFourierTransform transform)
    {
        var bins = new Complex[transform.Length];
        for (int i = 0; i < row.Length; i++)
        {
            bins[i] = row[i];
        }

        transform.Forward(bins);
        for (int bin = 0; bin < bins.Length; bin++)
        {
            double distance = Math.Tau * Tracking * ((bin * cycle / bins.Length) - 1);
            bins[bin] *= distance < 8 ? Math.Exp(-distance * distance / 2) : 0;
        }

        transform.Inverse(bins);
        return bins[..row.Length];
    }

    private static Complex Inner(Complex[] a, Complex[] b)
    {
        var sum = Complex.Zero;
        for (int i = 0; i < a.Length; i++)
        {
            sum += a[i] * Complex.Conjugate(b[i]);
        }

        return sum;
    }
}
