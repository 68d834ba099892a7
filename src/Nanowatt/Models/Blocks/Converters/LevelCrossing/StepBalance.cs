using System.Runtime.CompilerServices;

namespace Nanowatt.Blocks.Converters.LevelCrossing;

/// <summary>
/// Removes the drift that comes of steps up being larger than steps down. The input is bounded, so the counter's trend
/// against the steps taken is that imbalance. It is found by least squares, with each level weighted by the time for
/// which it was held, and by a parabola over the steps so far. A wave cut off at either end would pass for a trend; the
/// parabola fades it out. Unlike a high-pass filter, this leaves slow waves as they are.
/// </summary>
internal sealed class StepBalance
{
    // The first events wait until the trend stands out from the signal's own wander.
    private const double LearningSeconds = 30;
    private const int MostWaiting = 16384;

    // Holds the estimate near 0 in a record of under a few hundred steps.
    private const double Caution = 1e6;

    private readonly List<(double Time, double Level, double Steps)> waiting = [];
    private bool learning = true;
    private (double Time, double Level) last = (double.NaN, double.NaN);
    private double steps;

    // Sums over time of the steps' first to fourth powers, and of the level times their first to third.
    private (double First, double Second, double Third, double Fourth) powers;
    private (double First, double Second, double Third) products;

    /// <summary>The times of the events that the latest <see cref="Correct"/> let go.</summary>
    public List<double> Times { get; } = [];

    /// <summary>Their levels, less the drift.</summary>
    public List<double> Levels { get; } = [];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Correct(ReadOnlySpan<double> times, ReadOnlySpan<double> levels, bool isLast)
    {
        Times.Clear();
        Levels.Clear();
        for (int i = 0; i < times.Length; i++)
        {
            Learn(times[i], levels[i]);
            waiting.Add((times[i], levels[i], steps));
            learning &= waiting.Count < MostWaiting && times[i] - waiting[0].Time < LearningSeconds;
            if (!learning)
            {
                Release();
            }
        }

        if (isLast)
        {
            Release();
        }
    }

    private void Learn(double time, double level)
    {
        if (level == last.Level)
        {
            return;
        }

        // NaN at the first event.
        double held = time - last.Time;
        if (held > 0)
        {
            double first = held * steps;
            double second = first * steps;
            double third = second * steps;
            powers = (
                powers.First + first,
                powers.Second + second,
                powers.Third + third,
                powers.Fourth + (third * steps)
            );
            products.First += first * last.Level;
            products.Second += second * last.Level;
            products.Third += third * last.Level;
        }

        last = (time, level);
        steps++;
    }

    private void Release()
    {
        double imbalance = Imbalance();
        foreach (var (time, level, taken) in waiting)
        {
            Times.Add(time);
            Levels.Add(level - (imbalance * taken));
        }

        waiting.Clear();
    }

    // Step s of N has the weight s·(N - s).
    private double Imbalance()
    {
        double weight = (steps * powers.First) - powers.Second;
        if (weight <= 0)
        {
            return 0;
        }

        double meanSteps = ((steps * powers.Second) - powers.Third) / weight;
        double meanLevel = ((steps * products.First) - products.Second) / weight;
        double variance = (((steps * powers.Third) - powers.Fourth) / weight) - (meanSteps * meanSteps);
        double covariance = (((steps * products.Second) - products.Third) / weight) - (meanSteps * meanLevel);
        return covariance / (variance + (Caution / steps));
    }
}
