using System.Runtime.CompilerServices;

namespace Nanowatt.Blocks.Converters.LevelCrossing;

/// <summary>
/// Removes the drift that comes of steps up being larger than steps down. The input is bounded, so the counter's trend
/// against the steps taken is that imbalance. It is found by least squares, with each level weighted by the time for
/// which it was held. Unlike a high-pass filter, this leaves slow waves as they are.
/// </summary>
internal sealed class StepBalance
{
    // Holds the estimate near 0 for the first thousand steps or so, in which the signal itself would pass for a trend.
    private const double Caution = 1e8;

    private (double Time, double Level) last = (double.NaN, double.NaN);
    private (double Steps, double Level) mean;
    private double steps;
    private double seconds;
    private double variance;
    private double covariance;
    private double drift;

    /// <summary>The next event's level, less the drift so far.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Correct(double time, double level)
    {
        if (level == last.Level)
        {
            return level - drift;
        }

        // NaN at the first event.
        double held = time - last.Time;
        if (held > 0)
        {
            seconds += held;
            double deviation = steps - mean.Steps;
            double share = held / seconds;
            mean = (mean.Steps + (share * deviation), mean.Level + (share * (last.Level - mean.Level)));
            variance += held * deviation * (steps - mean.Steps);
            covariance += held * deviation * (last.Level - mean.Level);
        }

        last = (time, level);
        steps++;
        drift = seconds > 0 ? steps * covariance / (variance + (Caution * seconds / steps)) : 0;
        return level - drift;
    }
}
