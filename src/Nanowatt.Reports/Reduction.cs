using System.Numerics;
using Nanowatt.Results;
using Nanowatt.Signals;

namespace Nanowatt.Reports;

/// <summary>Fewer points and events that draw the same picture.</summary>
internal static class Reduction
{
    /// <summary>
    /// The indices, ascending, of about <paramref name="most"/> points or fewer. The ends and the peaks are among them.
    /// </summary>
    public static int[] Indices(Series series, int most, bool logarithmic)
    {
        int count = Math.Min(series.X.Count, series.Y.Count);
        if (count <= most)
        {
            return [.. Enumerable.Range(0, count)];
        }

        List<int> kept = [0, count - 1];
        if (series.Style == SeriesStyle.Points)
        {
            // Peaks alone would leave a cloud hollow. Steps of the golden ratio cannot lock on to a tone, as equal
            // strides could.
            most /= 2;
            kept.AddRange(Enumerable.Range(0, most).Select(draw => (int)(count * (draw * 0.6180339887498949 % 1))));
        }

        // On a logarithmic axis every octave is as wide as the next, so each gets as many points.
        int parts = logarithmic ? BitOperations.Log2((uint)count) + 1 : 1;
        for (int part = 0; part < parts; part++)
        {
            var peaks = new PeakTrace(Math.Max(4, most / parts));
            int first = part < parts - 1 ? count >> (part + 1) : 0;
            for (int index = first; index < count >> part; index++)
            {
                peaks.Add(index, series.Y[index]);
            }

            kept.AddRange(peaks.ToSeries("").X.Select(index => (int)index));
        }

        return [.. kept.Order().Distinct()];
    }

    /// <summary>
    /// At most <paramref name="most"/> events: those closest together are joined into stretches, so one that stands
    /// alone survives.
    /// </summary>
    public static List<Annotation> Merged(List<Annotation> events, int most)
    {
        if (events.Count <= most)
        {
            return events;
        }

        var breaks = Enumerable
            .Range(1, events.Count - 1)
            .OrderByDescending(index => events[index].Time - events[index - 1].Time - events[index - 1].Duration)
            .Take(most - 1);
        int[] firsts = [0, .. breaks.Order(), events.Count];
        return
        [
            .. firsts.Zip(firsts.Skip(1), (first, next) =>
                events[first] with
                {
                    Duration = events[next - 1].Time + events[next - 1].Duration - events[first].Time,
                }
            ),
        ];
    }
}
