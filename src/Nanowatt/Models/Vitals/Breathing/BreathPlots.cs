using Nanowatt.Results;

namespace Nanowatt.Vitals.Breathing;

internal static class BreathPlots
{
    public static IEnumerable<Plot> Of(BreathFinding breath)
    {
        var time = new Axis("Time", "s");
        if (breath.Loudness is { } loudness)
        {
            yield return new Plot("Loudness", time, new Axis("Level", "dB"), [loudness]);
        }

        if (breath.Windows.Count > 1)
        {
            Series Over(string name, Func<BreathWindow, double> value) =>
                new(
                    name,
                    [.. breath.Windows.Select(window => window.Time)],
                    [.. breath.Windows.Select(value)],
                    SeriesStyle.LineAndPoints
                );
            yield return new Plot(
                "Breath rate over time",
                time,
                new Axis("Rate", "/min"),
                [Over("rate", window => window.Rate ?? double.NaN)]
            );
            yield return new Plot(
                "Confidence in the breath rate",
                time,
                new Axis("Confidence", ""),
                [Over("confidence", window => window.Confidence)]
            );
        }
    }
}
