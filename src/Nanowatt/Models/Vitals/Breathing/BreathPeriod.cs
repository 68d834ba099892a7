using System.Numerics;
using FftFlat;
using static Nanowatt.Vitals.Breathing.RowMath;

namespace Nanowatt.Vitals.Breathing;

/// <summary>Finds the shortest cycle that a pattern repeats, and then whether a breath is one such cycle or two.</summary>
internal static class BreathPeriod
{
    /// <summary>The fewest breaths that a window must hold.</summary>
    public const double LeastBreaths = 2.5;

    /// <summary>The search goes this far past the rates asked for, so that a rate at the limit is a peak and not an edge.</summary>
    public const double Margin = 1.1;

    // Correlation values for each value of the pattern, and the ratio from one trial period to the next.
    private const int Oversampling = 4;
    private const double Step = 1.002;

    // A period is judged at its first four multiples. Later ones count less, since breathing is not a clock.
    private static readonly double[] Weights = [0.395, 0.276, 0.194, 0.135];

    // Long periods score higher by chance, since few of them fit in a window.
    private const double Parsimony = 0.2;

    // Standard deviations by which the score stands above chance: the least for a rate, and enough to rule out noise of wandering level.
    private static readonly (double Least, double Sure) Significance = (2.75, 4.5);

    // A few slow breaths cannot be significant, but they can be very much alike.
    private static readonly (double Least, double Sure) Resemblance = (0.65, 0.85);

    // Loudness as steady as noise's needs a higher score.
    private const double LeastPersistence = 0.25;
    private const double LeastIfSteady = 6;

    /// <summary>Breaths a minute and a confidence from 0 to 1; null if nothing repeats.</summary>
    public static (double Rate, double Confidence)? Find(BreathPattern pattern, double minRate, double maxRate)
    {
        const double Minute = 60 * BreathPattern.Rate;
        double longest = Math.Min(Margin * Minute / minRate, pattern.Rows[0].Length / LeastBreaths),
            shortest = Minute / (Margin * maxRate);
        double[] correlation = Correlation(pattern.Rows),
            sums = Cumulative(correlation);
        (double Period, double Score) Best(double from, double to, double parsimony)
        {
            (double Period, double Score, double Merit) best = (from, 0, double.NegativeInfinity);
            for (double period = from; period <= to; period *= Step)
            {
                double score = Score(correlation, sums, period * Oversampling),
                    merit = score / Math.Pow(period, parsimony);
                best = merit > best.Merit ? (period, score, merit) : best;
            }

            return (best.Period, best.Score);
        }

        // Every multiple of a period is a period too, so a half or a third of it is taken if it scores nearly as well.
        var (cycle, score) = Best(shortest, longest, Parsimony);
        (double Period, double Score) Part(int parts) => Best(0.97 * cycle / parts, 1.03 * cycle / parts, 0);
        for (int parts = 2; parts <= 3 && score > 0; parts++)
        {
            if (Part(parts) is var part && part.Period >= shortest && part.Score * Math.Sqrt(parts) > score)
            {
                (cycle, score, parts) = (part.Period, part.Score, 1);
            }
        }

        double Alike(double period) => Math.Max(0, pattern.Rows.Max(row => Likeness(row, (int)Math.Round(period))));
        double rhythm =
            score > 0
                ? Math.Max(
                    Between(Significance, score / ChanceScore(pattern.Rows, (int)(cycle / 4))),
                    Between(Resemblance, Alike(cycle))
                )
                : 0;
        if (
            !(
                rhythm > 0
                && (pattern.Persistence > LeastPersistence || score > LeastIfSteady * ChanceScore(pattern.Rows, 1))
            )
        )
        {
            return null;
        }

        var track = CycleTrack.Of(pattern.Rows, cycle);
        double halves =
            2 * cycle <= longest && Alternation.Of(pattern, track.Phase) is { } alternation
                ? EvidenceOfHalves(alternation, Part(2).Score / score)
                : double.NegativeInfinity;
        double breath = (track.MeanCycle ?? cycle) * (halves > 0 ? 2 : 1);
        return (Minute / breath, Alike(breath) * rhythm / (1 + Math.Exp(-Math.Abs(halves))));
    }

    private static double Between((double Least, double Sure) limits, double value) =>
        Math.Clamp((value - limits.Least) / (limits.Sure - limits.Least), 0, 1);

    // Above 0, a cycle is half a breath: alternate cycles differ surely and by much, and a cycle is not already made of two sounds.
    // The weights are a logistic regression on generated sound and on stethoscope recordings played at several speeds.
    // Significance counts only so far, since in a clean recording the least difference is significant.
    private static double EvidenceOfHalves(Alternation alternation, double twoSounds) =>
        0.7
        + Math.Min(alternation.Significance, 6)
        + (1.3 * Math.Log(alternation.Size))
        - (6 * Math.Clamp(twoSounds, -0.5, 1));

    // The autocorrelation, summed over the rows, and 1 at no lag.
    private static double[] Correlation(double[][] rows)
    {
        var transform = new RealFourierTransform(PaddedLength(rows[0].Length));
        double[] power = Power([.. rows.Select(row => Spectrum(row, transform))]);
        var bins = new Complex[(Oversampling * transform.Length / 2) + 1];
        for (int bin = 0; bin < power.Length; bin++)
        {
            bins[bin] = power[bin];
        }

        double[] lags = new RealFourierTransform(Oversampling * transform.Length)
            .Inverse(bins)[..(Oversampling * rows[0].Length)]
            .ToArray();
        return [.. lags.Select(value => value / lags[0])];
    }

    // How far the correlation at each multiple of a period stands above its mean over the cycle around it.
    private static double Score(double[] correlation, double[] sums, double period)
    {
        double score = 0;
        for (int multiple = 1; multiple <= Weights.Length; multiple++)
        {
            double lag = multiple * period;
            score +=
                Weights[multiple - 1]
                * (At(correlation, lag) - ((At(sums, lag + (period / 2)) - At(sums, lag - (period / 2))) / period));
        }

        return score;
    }

    // The score's standard deviation for noise that is correlated as these rows are over some values, and no further: Bartlett's formula.
    private static double ChanceScore(double[][] rows, int memory)
    {
        double variance = rows.Sum(row =>
            Math.Pow(Dot(row, row), 2)
            * (1 + (2 * Enumerable.Range(1, memory).Sum(lag => Math.Pow(Likeness(row, lag), 2))))
        );
        return Math.Sqrt(variance * Dot(Weights, Weights) / rows[0].Length) / rows.Sum(row => Dot(row, row));
    }
}
