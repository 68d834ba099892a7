using Nanowatt.Chains;
using Nanowatt.Results;
using Nanowatt.Signals;

namespace Nanowatt.Runs;

/// <summary>What came of one recording, or the total of several.</summary>
public sealed class RunResult
{
    internal RunResult(
        string file,
        string channel,
        double duration,
        IReadOnlyList<Finding> findings,
        IReadOnlyList<string> warnings
    ) => (File, Channel, Duration, Findings, Warnings) = (file, channel, duration, findings, warnings);

    /// <summary>The recording's name; empty for a total.</summary>
    public string File { get; }

    /// <summary>The channels that were taken; empty for a total.</summary>
    public string Channel { get; }

    /// <summary>The seconds that were run.</summary>
    public double Duration { get; }

    /// <summary>Trouble met and things assumed.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>Every figure, under the keys that --json prints: "power.total_w", "qrs.f1".</summary>
    public Metrics Metrics => field ??= Collect();

    internal IReadOnlyList<Finding> Findings { get; }

    /// <summary>Whether <see cref="File"/> describes a generated signal, and is no path.</summary>
    internal bool IsGenerated { get; init; }

    /// <summary>The waveforms for a report, if the run kept them.</summary>
    internal WaveformPlots? Waveforms { get; init; }

    /// <summary>Every event that the blocks found, in order of time.</summary>
    internal IReadOnlyList<Annotation> Events =>
        [.. Findings.SelectMany(finding => finding.Events).OrderBy(found => found.Time)];

    /// <summary>The total of one chain's results: counts are summed, and means are weighted by duration.</summary>
    public static RunResult Total(IReadOnlyList<RunResult> results)
    {
        var findings = results
            .SelectMany(result => result.Findings)
            .GroupBy(finding => finding.Key)
            .Select(kind => kind.Count() == 1 ? kind.First() : kind.First().Pool([.. kind]));
        return new RunResult("", "", results.Sum(result => result.Duration), [.. findings.OfType<Finding>()], []);
    }

    /// <summary>The summary in plain text, a line for each figure.</summary>
    public override string ToString() =>
        string.Join(
            '\n',
            Findings.SelectMany(finding => finding.Describe()).Select(line => $"{line.Label, -16}{line.Text}")
        );

    /// <summary>The finding of one type, as <see cref="PowerFinding"/>; null if there is none.</summary>
    internal T? Find<T>()
        where T : Finding => Findings.OfType<T>().FirstOrDefault();

    private Metrics Collect()
    {
        var metrics = new Metrics();
        if (File.Length > 0)
        {
            metrics.Set("file", File).Set("channel", Channel);
        }

        metrics.Set("duration_s", Duration);
        foreach (var finding in Findings)
        {
            finding.Write(metrics.Group(finding.Key));
        }

        return metrics;
    }
}
