using Nanowatt.Results;
using Nanowatt.Signals;

namespace Nanowatt.Vitals.Apnea;

internal partial record ApneaFinding
{
    /// <summary>
    /// Who found the events. The chip's plots and the scorer's share their titles, so a report lays them over each
    /// other.
    /// </summary>
    protected virtual string Finder => "software";

    public override IEnumerable<Plot> Plots()
    {
        if (Night is not var (start, excluded))
        {
            yield break;
        }

        double[] times = [start, .. Found.Select(found => found.Start), start + Duration];
        double[] counts = [.. Enumerable.Range(0, Found.Count + 1).Select(count => (double)count), Found.Count];
        yield return new Plot(
            "Events counted through the night",
            new Axis("Time", "s"),
            new Axis("Events", ""),
            [new Series(Finder, times, counts, SeriesStyle.Steps)]
        )
        {
            Events =
            [
                .. excluded
                    .Spans.Where(span => span.End - span.Start >= 1)
                    .Select(span => new Annotation(span.Start, span.End - span.Start, "excluded")),
            ],
        };

        double[] hourly = new double[(int)Math.Ceiling(Duration / 3600)];
        foreach (var found in Found)
        {
            hourly[Math.Clamp((int)((found.Start - start) / 3600), 0, hourly.Length - 1)]++;
        }

        double[] hours = [.. Enumerable.Range(1, hourly.Length).Select(hour => (double)hour)];
        yield return new Plot(
            "Events by hour",
            new Axis("Hour of the recording", ""),
            new Axis("Events", ""),
            [new Series(Finder, hours, hourly, SeriesStyle.Bars)]
        );
    }
}
