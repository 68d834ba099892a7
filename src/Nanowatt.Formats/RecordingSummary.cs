using System.Runtime.CompilerServices;
using Nanowatt.Results;
using Nanowatt.Runs;
using Nanowatt.Signals;

namespace Nanowatt.Formats;

/// <summary>What a file holds: each channel's range in the file's own unit, and its labels by kind.</summary>
internal sealed class RecordingSummary
{
    private const int MostKinds = 12;

    private readonly FileRecording recording;
    private readonly Statistics[] statistics;

    /// <summary>Reads every channel, and reports each share of the work as it is done.</summary>
    public RecordingSummary(FileRecording recording, Action<double> advance)
    {
        this.recording = recording;
        statistics = new Statistics[recording.Channels.Count];
        Batch.For(statistics.Length, Environment.ProcessorCount, index =>
        {
            using var reader = recording.Open((int)index);
            statistics[index] = Measure(reader);
            advance(1.0 / statistics.Length);
        });
    }

    private IReadOnlyList<Annotation> Labels => recording.Reference ?? [];

    private double? Duration => recording.Channels.Max(channel => (double?)channel.Duration);

    private List<KeyValuePair<string, int>> Kinds =>
        [.. Labels.CountBy(label => label.Label).OrderByDescending(kind => kind.Value)];

    public Metrics ToMetrics() =>
        new Metrics()
            .Set("file", recording.Name)
            .Set("file_format", recording.Format)
            .Set("duration_s", Duration)
            .Set(
                "channels",
                recording.Channels.Zip(statistics, (channel, found) =>
                    new Metrics()
                        .Set("name", channel.Name)
                        .Set("unit", channel.Unit)
                        .Set("rate_hz", channel.Rate)
                        .Set("samples", channel.Samples)
                        .Set("invalid", channel.Samples - found.Valid)
                        .Set("min", found.Min)
                        .Set("max", found.Max)
                        .Set("mean", found.Mean)
                )
            )
            .Set(
                "annotations",
                new Metrics()
                    .Set("count", Labels.Count)
                    .Set("file", recording.Reference is null ? null : recording.LabelFile ?? recording.Name)
                    .Set("first_s", Labels.Count > 0 ? Labels[0].Time : null)
                    .Set("last_s", Labels.Count > 0 ? Labels[^1].Time : null)
                    .Set("labels", Kinds.Select(kind => new Metrics().Set("label", kind.Key).Set("count", kind.Value)))
            );

    public Page ToPage()
    {
        static string Value(double value) => double.IsFinite(value) ? Invariant($"{value:G6}") : "n/a";
        var table = new Table(
            ["#", "Channel", "Unit", "Rate", "Samples", "Invalid", "Min", "Max", "Mean"],
            [
                .. recording.Channels.Select(
                    (channel, index) =>
                        (string[])
                            [
                                Invariant($"{index + 1}"),
                                channel.Name,
                                channel.Unit,
                                Quantity.Format(channel.Rate, "Hz", 7),
                                Invariant($"{channel.Samples}"),
                                Invariant($"{channel.Samples - statistics[index].Valid}"),
                                Value(statistics[index].Min),
                                Value(statistics[index].Max),
                                Value(statistics[index].Mean),
                            ]
                ),
            ]
        );
        var file = new Line(
            "File",
            $"{recording.Name}: {recording.Format}{(Duration is { } seconds ? ", " + Quantity.Duration(seconds) : "")}"
        );
        return new Page(recording.Name)
        {
            Sections =
            [
                new Section("") { Lines = [file, .. LabelLines()], Tables = statistics.Length > 0 ? [table] : [] },
            ],
        };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Statistics Measure(SampleReader reader)
    {
        double[] samples = new double[8192];
        double min = double.PositiveInfinity,
            max = double.NegativeInfinity,
            sum = 0;
        long valid = 0;
        for (int count; (count = reader.Read(samples)) > 0; )
        {
            double part = 0;
            foreach (double sample in samples.AsSpan(0, count))
            {
                if (double.IsFinite(sample))
                {
                    (min, max, part, valid) = (
                        sample < min ? sample : min,
                        sample > max ? sample : max,
                        part + sample,
                        valid + 1
                    );
                }
            }

            sum += part;
        }

        return new Statistics(valid, min, max, sum / valid);
    }

    private IEnumerable<Line> LabelLines()
    {
        string source = recording.LabelFile is { } file ? $" in {Path.GetFileName(file)}" : "";
        string span =
            Labels is [{ Time: var first }, ..] && double.IsFinite(first)
                ? $", from {Quantity.Fixed(first, "s")} to {Quantity.Fixed(Labels[^1].Time, "s")}"
                : "";
        yield return new Line(
            "Labels",
            recording.Reference is null ? "none" : Invariant($"{Labels.Count}{source}{span}")
        );
        if (Kinds is { Count: > 0 } kinds)
        {
            yield return new Line(
                "",
                string.Join(", ", kinds.Take(MostKinds).Select(kind => Invariant($"{kind.Value} × {kind.Key}")))
                    + (kinds.Count > MostKinds ? ", ..." : "")
            );
        }
    }

    private sealed record Statistics(long Valid, double Min, double Max, double Mean);
}
