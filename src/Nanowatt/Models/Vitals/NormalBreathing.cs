using Nanowatt.Signals;

namespace Nanowatt.Vitals;

/// <summary>The peak-to-peak size of a sleeper's ordinary breaths.</summary>
internal static class NormalBreathing
{
    // Fitted. An epoch under this share of this quantile holds an apnea; hypopneas are held against the last quantile.
    private const double ApneaShare = 0.5;
    private const double ApneaQuantile = 0.85;
    private const double HypopneaQuantile = 0.75;

    /// <summary>
    /// The median of the epochs that reach half of the 85th percentile. Apneas are left out of it, so it holds
    /// until they fill nearly all of the time, and a few sighs or movements do not raise it. It sorts the epochs.
    /// </summary>
    /// <param name="epochs">Peak-to-peak sizes.</param>
    /// <param name="hypopnea">
    /// Those under this share of the rest's upper quartile are hypopneas, and are left out too.
    /// </param>
    public static double Among(Span<double> epochs, double hypopnea = 0)
    {
        if (epochs.IsEmpty)
        {
            return 0;
        }

        epochs.Sort();
        var breathing = Above(epochs, ApneaShare, ApneaQuantile);
        var normal = Above(breathing, hypopnea, HypopneaQuantile);
        return normal[normal.Length / 2];
    }

    /// <summary>Over a whole channel, in its own unit; 0 if nobody breathes in it.</summary>
    public static double Of(Recording recording, int channel)
    {
        var filter = new BreathFilter(recording.Channels[channel].Rate, BreathFilter.UsualBandwidth);
        using var reader = recording.Open(channel);
        double[] samples = new double[8192];
        double held = 0;
        for (int count = reader.Read(samples); count > 0; count = reader.Read(samples))
        {
            for (int i = 0; i < count; i++)
            {
                held = double.IsFinite(samples[i]) ? samples[i] : held;
                samples[i] = held;
            }

            filter.Add(samples.AsSpan(0, count));
            filter.Flow.DropBefore(filter.Flow.End - filter.EpochLength);
        }

        return Among(Array.FindAll(filter.Epochs.Held.ToArray(), size => size > 0));
    }

    private static Span<double> Above(Span<double> sorted, double share, double quantile)
    {
        double least = share * sorted[(int)(quantile * (sorted.Length - 1))];
        int first = 0;
        while (sorted[first] < least)
        {
            first++;
        }

        return sorted[first..];
    }
}
