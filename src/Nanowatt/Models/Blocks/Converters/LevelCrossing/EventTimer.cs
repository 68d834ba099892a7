namespace Nanowatt.Blocks.Converters.LevelCrossing;

/// <summary>
/// Counts the ticks between events. Its highest count is kept for the word that it sends when it overflows.
/// </summary>
internal sealed class EventTimer(double rate, int bits)
{
    private readonly double period = Math.ScaleB(1, bits) - 1;
    private double restarted;

    public long Overflows { get; private set; }

    /// <summary>
    /// An event's time as the receiver knows it: the middle of its tick. Times are seconds from the start.
    /// </summary>
    public double Stamp(double time)
    {
        restarted = RunTo(time);
        return (restarted + 0.5) / rate;
    }

    /// <summary>Counts the overflows up to a time, and returns its tick.</summary>
    public double RunTo(double time)
    {
        double tick = Math.Floor(time * rate);
        if (tick - restarted >= period)
        {
            double wraps = Math.Floor((tick - restarted) / period);
            Overflows += (long)wraps;
            restarted += wraps * period;
        }

        return tick;
    }
}
