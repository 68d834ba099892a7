using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Nanowatt.Vitals.Beats;

/// <summary>
/// Chooses the sequence of peaks with the most evidence, less a cost for each unlikely interval (the Viterbi algorithm). Each path
/// keeps its own mean interval and spread, so a steady rhythm picks its beats out of noise and an irregular one demands little.
/// The cost of an interval is bounded, so a clear beat counts whenever it comes.
/// </summary>
internal sealed class BeatTracker
{
    // Seconds: the least time between beats, the longest interval that is a rhythm, and the wait before a choice is final.
    private const double Refractory = 0.19;
    private const double LongestInterval = 3;
    private const double Lag = 8;

    // In log odds.
    private const float LeastEvidence = -8;
    private const float ClearEvidence = 5;
    private const float MostSurprise = 9;
    private const float Restart = MostSurprise + 0.5f;

    // In the logarithm of the interval.
    private const float LeastSpread = 0.03f;
    private const float LargestUpdate = 0.4f;

    private readonly List<Path> recent = [];
    private Path? bestEarlier;

    /// <summary>The times of the beats that are final.</summary>
    public List<double> Beats { get; } = [];

    /// <summary>How many of them owe their choice more to the rhythm than to their own evidence.</summary>
    public int Doubtful { get; private set; }

    /// <summary>How many peaks were clear beats by their own evidence, chosen or not.</summary>
    public int Clear { get; private set; }

    /// <summary>Takes the next peak, and the log odds that it is a beat.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(double time, float evidence)
    {
        if (evidence < LeastEvidence)
        {
            return;
        }

        Retire(time - LongestInterval);
        double best = (bestEarlier?.Score ?? 0) - Restart;
        Path? chosen = null;
        float chosenDeviation = 0;
        var paths = CollectionsMarshal.AsSpan(recent);
        for (int i = paths.Length - 1; i >= 0; i--)
        {
            var path = paths[i];
            if (time - path.Time >= Refractory && path.Score > best)
            {
                float interval = (float)(time - path.Time),
                    deviation = MathF.Log(interval / path.Interval);
                double score = path.Score - Cost(path, interval, deviation);
                if (score > best)
                {
                    (best, chosen, chosenDeviation) = (
                        score,
                        path,
                        Math.Clamp(deviation, -LargestUpdate, LargestUpdate)
                    );
                }
            }
        }

        bool doubtful = evidence < ClearEvidence;
        Clear += doubtful ? 0 : 1;
        recent.Add(
            chosen is null
                ? new Path(time, best + evidence, doubtful, bestEarlier?.Interval ?? 0.8f, 0.2f)
                {
                    Previous = bestEarlier,
                }
                : new Path(
                    time,
                    best + evidence,
                    doubtful,
                    chosen.Interval * MathF.Exp(0.085f * chosenDeviation),
                    float.Lerp(chosen.Spread, Math.Abs(chosenDeviation), 0.09f)
                )
                {
                    Previous = chosen,
                }
        );
    }

    /// <summary>Makes the best path's older beats final, now that all peaks up to a time have been added.</summary>
    public void Settle(double known)
    {
        var best = bestEarlier;
        foreach (var path in recent)
        {
            best = path.Score > (best?.Score ?? 0) ? path : best;
        }

        int settled = Beats.Count;
        double after = settled == 0 ? double.NegativeInfinity : Beats[^1] + Refractory;
        while (best is not null && best.Time >= after)
        {
            var previous = best.Previous;
            if (best.Time < known - Lag)
            {
                Beats.Add(best.Time);
                Doubtful += best.Doubtful ? 1 : 0;
                best.Previous = null;
            }

            best = previous;
        }

        Beats.Reverse(settled, Beats.Count - settled);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float Cost(Path path, float interval, float deviation)
    {
        // A Laplace distribution of the log interval, with a floor under it; and a price on intervals that few hearts make.
        float spread = path.Spread + LeastSpread;
        float surprise = float.MinNative(
            MostSurprise,
            (0.27f * MathF.Log(spread / LeastSpread)) + (1.1f * Math.Abs(deviation) / spread)
        );
        float tilt = deviation > 0 ? 0.47f * float.MinNative(deviation, 1) : -0.24f * deviation;
        return surprise
            + tilt
            + (12.5f * float.MaxNative(0, 1 - (interval / float.MinNative(0.31f, 0.93f * path.Interval))));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Retire(double before)
    {
        int count = 0;
        for (; count < recent.Count && recent[count].Time < before; count++)
        {
            bestEarlier = recent[count].Score > (bestEarlier?.Score ?? 0) ? recent[count] : bestEarlier;
        }

        recent.RemoveRange(0, count);
    }

    /// <summary>The best sequence that ends in the peak at a time, with its running mean interval and the spread about that.</summary>
    private sealed class Path(double time, double score, bool doubtful, float interval, float spread)
    {
        public double Time => time;

        public double Score => score;

        public bool Doubtful => doubtful;

        public float Interval => interval;

        public float Spread => spread;

        public Path? Previous { get; set; }
    }
}
