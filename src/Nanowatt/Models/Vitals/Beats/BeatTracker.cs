using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static Nanowatt.Vitals.Beats.FittedWeights;

namespace Nanowatt.Vitals.Beats;

/// <summary>
/// Chooses the sequence of peaks with the most evidence, less a cost for each unlikely interval (the Viterbi
/// algorithm). Each path keeps its own mean interval and spread, so a steady rhythm picks its beats out of noise and an
/// irregular one demands little. The cost of an interval is bounded, so a clear beat counts whenever it comes.
/// </summary>
internal sealed class BeatTracker
{
    // Seconds: the least time between beats, the longest interval that is a rhythm, and the wait before a choice is
    // final.
    private const double Refractory = 0.19;
    private const double LongestInterval = 3;
    private const double Lag = 8;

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
        if (evidence < Odds.Least)
        {
            return;
        }

        Retire(time - LongestInterval);
        double best = (bestEarlier?.Score ?? 0) - Costs.Restart;
        Path? chosen = null;
        float chosenDeviation = 0;
        var paths = CollectionsMarshal.AsSpan(recent);
        for (int i = paths.Length - 1; i >= 0; i--)
        {
            var path = paths[i];
            if (time - path.Time >= Refractory && path.Score > best)
            {
                float interval = (float)(time - path.Time);
                float deviation = MathF.Log(interval / path.Interval);
                double score = path.Score - Cost(path, interval, deviation);
                if (score > best)
                {
                    best = score;
                    chosen = path;
                    chosenDeviation = Math.Clamp(deviation, -Rhythm.LargestUpdate, Rhythm.LargestUpdate);
                }
            }
        }

        bool doubtful = evidence < Odds.Clear;
        Clear += doubtful ? 0 : 1;
        double total = best + evidence;
        if (chosen is null)
        {
            float interval = bestEarlier?.Interval ?? Rhythm.FirstInterval;
            recent.Add(new Path(time, total, doubtful, interval, Rhythm.FirstSpread) { Previous = bestEarlier });
        }
        else
        {
            float interval = chosen.Interval * MathF.Exp(Rhythm.IntervalUpdate * chosenDeviation);
            float spread = float.Lerp(chosen.Spread, Math.Abs(chosenDeviation), Rhythm.SpreadUpdate);
            recent.Add(new Path(time, total, doubtful, interval, spread) { Previous = chosen });
        }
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
        // A Laplace distribution of the log interval, with a floor under it.
        float spread = path.Spread + Rhythm.LeastSpread;
        float laplace =
            (Costs.Spread * MathF.Log(spread / Rhythm.LeastSpread)) + (Costs.Deviation * Math.Abs(deviation) / spread);
        float surprise = float.MinNative(Costs.MostSurprise, laplace);
        float tilt = deviation > 0 ? Costs.Late * float.MinNative(deviation, 1) : -Costs.Early * deviation;

        // A price on intervals that few hearts make.
        float shortestUsual = float.MinNative(Costs.HastySeconds, Costs.HastyShare * path.Interval);
        float haste = Costs.Haste * float.MaxNative(0, 1 - (interval / shortestUsual));
        return surprise + tilt + haste;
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

    /// <summary>
    /// The best sequence that ends in the peak at a time, with its running mean interval and the spread about that.
    /// </summary>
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
