using System.Runtime.CompilerServices;
using static Nanowatt.Vitals.Beats.FittedWeights;

namespace Nanowatt.Vitals.Beats;

/// <summary>
/// Weighs the evidence that each peak is a beat, against the peaks of the seconds before and after it. Every measure is
/// a ratio, so gain and polarity do not matter; and no decision feeds back, so an artefact or a flat stretch leaves
/// nothing behind.
/// </summary>
internal sealed class PeakJudge(BeatTracker tracker)
{
    // Seconds on each side of a peak: its context, and where a QRS complex lies if the peak is its T wave or its P
    // wave.
    private const double ContextReach = 8;
    private const double LeadReach = 1;
    private const double TWaveReach = 0.42;
    private const double PWaveReach = 0.28;

    // No ratio counts as less than this.
    private const float LeastRatio = 1e-3f;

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

            if (modelCount > 0 && peak.Height >= LeastHeight.Beat * leading)
            {
                tracker.Add(peak.Centre, Evidence(judged));
            }
        }

        tracker.Settle(known - ContextReach - LeadReach);
        ForgetOldPeaks();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float LogRatio(float value, float reference, float least, float most)
    {
        if (value <= least * reference)
        {
            return MathF.Log(least);
        }

        return value >= most * reference ? MathF.Log(most) : MathF.Log(value / reference);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void ForgetOldPeaks()
    {
        Array.Copy(peaks, oldest, peaks, 0, count - oldest);
        foreach (ref int model in models.AsSpan(0, modelCount))
        {
            model -= oldest;
        }

        count -= oldest;
        compared -= oldest;
        judged -= oldest;
        oldest = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CompareWithNeighbours(int index)
    {
        var all = peaks.AsSpan(0, count);
        ref var peak = ref all[index];
        float before = peak.Height;
        float after = peak.Height;
        float highest = peak.Height;
        for (int i = index - 1; i >= 0 && peak.Time - all[i].Time < LeadReach; i--)
        {
            highest = float.MaxNative(highest, all[i].Height);
            before = peak.Time - all[i].Time < TWaveReach ? highest : before;
        }

        float ahead = peak.Height;
        for (int i = index + 1; i < all.Length && all[i].Time - peak.Time < LeadReach; i++)
        {
            ahead = float.MaxNative(ahead, all[i].Height);
            after = all[i].Time - peak.Time < PWaveReach ? ahead : after;
        }

        peak.Before = before;
        peak.After = after;
        peak.Leads = highest == peak.Height && ahead == peak.Height;
    }

    // Chooses the peaks around a time that serve as models of a beat, and takes their medians.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Survey(double time)
    {
        const int Room = MostModels + 16;
        Span<float> heights = stackalloc float[Room];
        Span<float> lows = stackalloc float[Room];
        Span<float> highs = stackalloc float[Room];
        Span<float> clarities = stackalloc float[Room];
        var all = peaks.AsSpan(0, compared);
        while (all[oldest].Time < time - ContextReach)
        {
            oldest++;
        }

        // Each peak is written to the next free place and kept only if the count moves on, which needs no branch.
        int alone = 0;
        int leaders = 0;
        for (int i = oldest; i < all.Length && all[i].Time < time + ContextReach && alone < MostModels; i++)
        {
            models[alone] = i;
            heights[leaders] = all[i].Height;
            alone += all[i].StandsAlone ? 1 : 0;
            leaders += all[i].Leads ? 1 : 0;
        }

        surveyed = time;
        leading = Lanes.Median(heights, leaders);
        modelCount = 0;
        foreach (int index in models.AsSpan(0, alone))
        {
            ref var model = ref all[index];
            heights[modelCount] = model.Height;
            lows[modelCount] = model.Low;
            highs[modelCount] = model.High;
            clarities[modelCount] = model.Height / model.Background;
            models[modelCount] = index;
            modelCount += model.Height >= LeastHeight.Model * leading ? 1 : 0;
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
        var (best, third) = Likenesses(index);
        float size =
            (Size.HighBand * LogRatio(peak.High, typical.High, LeastRatio, Size.HighBandCap))
            + (Size.LowBand * LogRatio(peak.Low, typical.Low, LeastRatio, 1))
            - (Size.Excess * LogRatio(peak.Height, typical.Height, 1, Size.ExcessCap));
        float contrast =
            (Contrast.HighBand * LogRatio(peak.High, peak.HighBackground, LeastRatio, Contrast.HighBandCap))
            + (Contrast.LowBand * LogRatio(peak.Low, peak.LowBackground, LeastRatio, Contrast.LowBandCap))
            + (Contrast.Trough * LogRatio(peak.Height, peak.Trough, 1, Contrast.TroughCap));
        float shadow =
            (Shadow.TWave * LogRatio(peak.Before, peak.Height, 1, Shadow.TWaveCap))
            + (Shadow.PWave * LogRatio(peak.After, peak.Height, 1, Shadow.PWaveCap));
        float recurrence = -MathF.Log((Recurrence.Ceiling - best) * (Recurrence.Ceiling - third));

        // In noise alone, even the highest peaks stand little above their background.
        float presence = Presence.Weight * LogRatio(typical.Clarity, 1, LeastRatio, Presence.Cap);
        return size + contrast - shadow + recurrence + presence - Odds.Even;
    }

    // How like a peak the most alike model is, and the third most alike: 1 for the same shape and size.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (float Best, float Third) Likenesses(int index)
    {
        ref var peak = ref peaks[index];
        float best = 0;
        float second = 0;
        float third = 0;
        foreach (int other in models.AsSpan(0, modelCount))
        {
            ref var model = ref peaks[other];
            float likeness =
                other == index ? 0 : 2 * Lanes.Sum(peak.Shape * model.Shape) / (peak.Energy + model.Energy);
            third = float.MaxNative(third, float.MinNative(second, likeness));
            second = float.MaxNative(second, float.MinNative(best, likeness));
            best = float.MaxNative(best, likeness);
        }

        return (best, third);
    }
}
