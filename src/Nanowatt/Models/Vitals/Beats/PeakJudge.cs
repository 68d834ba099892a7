using System.Runtime.CompilerServices;

namespace Nanowatt.Vitals.Beats;

/// <summary>
/// Weighs the evidence that each peak is a beat, against the peaks of the seconds before and after it. Every measure is a ratio,
/// so gain and polarity do not matter; and no decision feeds back, so an artefact or a flat stretch leaves nothing behind.
/// </summary>
internal sealed class PeakJudge(BeatTracker tracker)
{
    // Seconds on each side of a peak: its context, and where a QRS complex lies if the peak is its T wave or its P wave.
    private const double ContextReach = 8;
    private const double LeadReach = 1;
    private const double TWaveReach = 0.42;
    private const double PWaveReach = 0.28;

    // Shares of the leading peaks' median height: below these a peak is no model of a beat, and no beat at all.
    private const float LeastModel = 0.22f;
    private const float LeastBeat = 0.04f;

    // Peaks that stand alone lie more than a P wave's reach apart, unless they are exactly equal.
    private const int MostModels = 64;

    private readonly int[] models = new int[MostModels];
    private Peak[] peaks = new Peak[256];
    private int count;
    private int compared;
    private int judged;
    private int oldest;
    private int modelCount;
    private double surveyed = double.NegativeInfinity;
    private float leading;
    private (float Height, float Low, float High, float Clarity) typical;

    /// <summary>Makes room for the next peak, and returns it to be filled.</summary>
    public ref Peak Append()
    {
        if (count == peaks.Length)
        {
            Array.Resize(ref peaks, 2 * count);
        }

        return ref peaks[count++];
    }

    /// <summary>Judges what it can, now that all peaks up to a time are known.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Advance(double known)
    {
        for (; compared < count && peaks[compared].Time + LeadReach < known; compared++)
        {
            CompareWithNeighbours(compared);
        }

        for (; judged < count && peaks[judged].Time + ContextReach + LeadReach < known; judged++)
        {
            ref var peak = ref peaks[judged];
            if (peak.Leads || peak.Time > surveyed + LeadReach)
            {
                Survey(peak.Time);
            }

            if (modelCount > 0 && peak.Height >= LeastBeat * leading)
            {
                tracker.Add(peak.Centre, Evidence(judged));
            }
        }

        tracker.Settle(known - ContextReach - LeadReach);
        Array.Copy(peaks, oldest, peaks, 0, count - oldest);
        foreach (ref int model in models.AsSpan(0, modelCount))
        {
            model -= oldest;
        }

        (count, compared, judged, oldest) = (count - oldest, compared - oldest, judged - oldest, 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float LogRatio(float value, float reference, float least, float most) =>
        value <= least * reference ? MathF.Log(least)
        : value >= most * reference ? MathF.Log(most)
        : MathF.Log(value / reference);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CompareWithNeighbours(int index)
    {
        var all = peaks.AsSpan(0, count);
        ref var peak = ref all[index];
        float before = peak.Height,
            after = before,
            highest = before;
        for (int i = index - 1; i >= 0 && peak.Time - all[i].Time < LeadReach; i--)
        {
            highest = float.MaxNative(highest, all[i].Height);
            before = peak.Time - all[i].Time < TWaveReach ? highest : before;
        }

        float ahead = after;
        for (int i = index + 1; i < all.Length && all[i].Time - peak.Time < LeadReach; i++)
        {
            ahead = float.MaxNative(ahead, all[i].Height);
            after = all[i].Time - peak.Time < PWaveReach ? ahead : after;
        }

        (peak.Before, peak.After, peak.Leads) = (before, after, highest == peak.Height && ahead == peak.Height);
    }

    // Chooses the peaks around a time that serve as models of a beat, and takes their medians.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Survey(double time)
    {
        const int Room = MostModels + 16;
        Span<float> heights = stackalloc float[Room],
            lows = stackalloc float[Room],
            highs = stackalloc float[Room],
            clarities = stackalloc float[Room];
        var all = peaks.AsSpan(0, compared);
        while (all[oldest].Time < time - ContextReach)
        {
            oldest++;
        }

        int alone = 0,
            leaders = 0;
        for (int i = oldest; i < all.Length && all[i].Time < time + ContextReach && alone < MostModels; i++)
        {
            (models[alone], heights[leaders]) = (i, all[i].Height);
            alone += all[i].StandsAlone ? 1 : 0;
            leaders += all[i].Leads ? 1 : 0;
        }

        (surveyed, leading, modelCount) = (time, Lanes.Median(heights, leaders), 0);
        foreach (int index in models.AsSpan(0, alone))
        {
            ref var model = ref all[index];
            (heights[modelCount], lows[modelCount], highs[modelCount], clarities[modelCount]) = (
                model.Height,
                model.Low,
                model.High,
                model.Height / model.Background
            );
            models[modelCount] = index;
            modelCount += model.Height >= LeastModel * leading ? 1 : 0;
        }

        typical = (
            Lanes.Median(heights, modelCount),
            Lanes.Median(lows, modelCount),
            Lanes.Median(highs, modelCount),
            Lanes.Median(clarities, modelCount)
        );
    }

    // Log odds, as a sum of clipped log ratios. docs/beats.md says what the weights were fitted to.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float Evidence(int index)
    {
        ref var peak = ref peaks[index];
        float best = 0,
            second = 0,
            third = 0;
        foreach (int other in models.AsSpan(0, modelCount))
        {
            // 1 for the same shape and size.
            ref var model = ref peaks[other];
            float likeness =
                other == index ? 0 : 2 * Lanes.Sum(peak.Shape * model.Shape) / (peak.Energy + model.Energy);
            third = float.MaxNative(third, float.MinNative(second, likeness));
            second = float.MaxNative(second, float.MinNative(best, likeness));
            best = float.MaxNative(best, likeness);
        }

        float size =
            (5.3f * LogRatio(peak.High, typical.High, 1e-3f, 0.5f))
            + (1.8f * LogRatio(peak.Low, typical.Low, 1e-3f, 1))
            - (3.5f * LogRatio(peak.Height, typical.Height, 1, 4));
        float contrast =
            (3.5f * LogRatio(peak.High, peak.HighBackground, 1e-3f, 100))
            + (1.5f * LogRatio(peak.Low, peak.LowBackground, 1e-3f, 2.7f))
            + (1.55f * LogRatio(peak.Height, peak.Trough, 1, 100));
        float shadow =
            (3 * LogRatio(peak.Before, peak.Height, 1, 1.65f)) + (4.5f * LogRatio(peak.After, peak.Height, 1, 2.7f));
        float recurrence = -MathF.Log((1.01f - best) * (1.01f - third));

        // In noise alone, even the highest peaks stand little above their background.
        float presence = 9.3f * LogRatio(typical.Clarity, 1, 1e-3f, 3.3f);
        return size + contrast - shadow + recurrence + presence - 12.2f;
    }
}
