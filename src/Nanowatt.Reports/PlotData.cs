using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using Nanowatt.Results;
using Nanowatt.Signals;

namespace Nanowatt.Reports;

/// <summary>
/// Plots as the JSON that the page's script draws, reduced until they fit. Numbers go as base-64 arrays: X as doubles,
/// Y as floats.
/// </summary>
internal static class PlotData
{
    public const int MostSeries = 48;

    private const int BytesForAPoint = 16;
    private const int FewestPoints = 64;
    private const int MostLanes = 8;
    private const int LongestName = 80;

    /// <summary>
    /// At most <paramref name="room"/> bytes of ASCII, which cannot end the script element that holds it.
    /// </summary>
    public static string Json(IReadOnlyList<Plot> plots, int room)
    {
        int points = Share(plots, room / BytesForAPoint);
        int count = plots.Count;
        while (true)
        {
            using var stream = new MemoryStream();
            using (var json = new Utf8JsonWriter(stream))
            {
                json.WriteStartArray();
                foreach (var plot in plots.Take(count))
                {
                    Write(json, plot, points);
                }

                json.WriteEndArray();
            }

            if (stream.Length <= room)
            {
                return Encoding.ASCII.GetString(stream.ToArray());
            }

            // Names and labels took more than the share allowed for.
            double shrink = 0.95 * room / stream.Length;
            if (points > FewestPoints)
            {
                points = Math.Max(FewestPoints, (int)(points * shrink));
            }
            else
            {
                count = (int)(count * shrink);
            }
        }
    }

    // The most points that any one curve may keep: short curves stay whole, and the long ones share the rest equally.
    private static int Share(IReadOnlyList<Plot> plots, int budget)
    {
        int[] lengths =
        [
            .. plots
                .SelectMany(plot =>
                    plot.Series.Take(MostSeries).Select(series => series.Y.Count).Append(plot.Events.Count)
                )
                .Order(),
        ];
        for (int i = 0; i < lengths.Length; i++)
        {
            int share = budget / (lengths.Length - i);
            if (share < lengths[i])
            {
                return Math.Max(FewestPoints, share);
            }

            budget -= lengths[i];
        }

        return Math.Max(FewestPoints, lengths[^1]);
    }

    private static void Write(Utf8JsonWriter json, Plot plot, int points)
    {
        json.WriteStartObject();
        Write(json, "x", plot.X);
        Write(json, "y", plot.Y);
        json.WriteStartArray("series");
        foreach (var series in plot.Series.Take(MostSeries))
        {
            Write(json, series, Reduction.Indices(series, points, plot.X.Logarithmic));
        }

        json.WriteEndArray();
        json.WriteStartArray("lanes");
        var kinds = plot.Events.GroupBy(found => found.Label).ToList();
        var own = kinds
            .OrderByDescending(kind => kind.Count())
            .Take(kinds.Count > MostLanes ? MostLanes - 1 : MostLanes)
            .Select(kind => kind.Key)
            .ToHashSet();
        var lanes = plot
            .Events.OrderBy(found => found.Time)
            .GroupBy(found => own.Contains(found.Label) ? found.Label : "other")
            .Select(lane => (lane.Key, Events: lane.ToList()));
        int left = points;
        int lanesLeft = Math.Min(kinds.Count, MostLanes);
        foreach (var (label, events) in lanes.OrderBy(lane => lane.Events.Count))
        {
            var kept = Reduction.Merged(events, Math.Max(2, left / lanesLeft));
            lanesLeft--;
            left -= kept.Count;
            Write(json, label, events.Count, kept);
        }

        json.WriteEndArray();
        json.WriteEndObject();
    }

    private static void Write(Utf8JsonWriter json, string key, Axis axis)
    {
        json.WriteStartObject(key);
        json.WriteString("label", ReportBody.Clip(axis.Label, LongestName));
        json.WriteString("unit", ReportBody.Clip(axis.Unit, LongestName));
        json.WriteBoolean("prefixed", Units.TakesPrefix(axis.Unit));
        json.WriteBoolean("log", axis.Logarithmic);
        Write<double>(json, "view", axis.View is var (low, high) ? [low, high] : []);
        json.WriteEndObject();
    }

    private static void Write(Utf8JsonWriter json, Series series, int[] kept)
    {
        json.WriteStartObject();
        json.WriteString("name", ReportBody.Clip(series.Name, LongestName));
        json.WriteString("style", series.Style.ToString());
        Write(json, "x", Array.ConvertAll(kept, index => series.X[index]));
        Write(json, "y", Array.ConvertAll(kept, index => (float)series.Y[index]));
        json.WriteStartArray("labels");
        foreach (int index in kept.Where(index => index < series.Labels.Count))
        {
            json.WriteStringValue(ReportBody.Clip(series.Labels[index], LongestName));
        }

        json.WriteEndArray();
        json.WriteEndObject();
    }

    private static void Write(Utf8JsonWriter json, string label, int count, List<Annotation> events)
    {
        json.WriteStartObject();
        json.WriteString("name", ReportBody.Clip(label, LongestName));
        json.WriteNumber("count", count);
        Write<double>(json, "start", [.. events.Select(found => found.Time)]);
        Write<float>(json, "length", [.. events.Select(found => (float)found.Duration)]);
        json.WriteEndObject();
    }

    private static void Write<T>(Utf8JsonWriter json, string key, T[] values)
        where T : struct => json.WriteBase64String(key, MemoryMarshal.AsBytes(values.AsSpan()));
}
