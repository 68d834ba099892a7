using Nanowatt.Chains;
using Nanowatt.Results;
using Nanowatt.Signals;

namespace Nanowatt.Runs;

/// <summary>Lays out the results of a chain on one or more recordings.</summary>
internal static class RunPage
{
    /// <summary>A report plots the waveforms of this many recordings at most.</summary>
    public const int MostPlotted = 4;

    public static Page Of(Chain chain, IReadOnlyList<RunResult> results, RunOptions options)
    {
        var total = RunResult.Total(results);
        string input = results is [var only] ? $"{only.File}, {only.Channel}" : $"{results.Count} recordings";
        List<Section> sections =
        [
            new("")
            {
                Lines =
                [
                    new Line("Chain", $"{chain.Name}: {chain.Outline()}"),
                    new Line("Input", $"{input}, {Quantity.Duration(total.Duration)}"),
                    .. total.Findings.SelectMany(finding => finding.Describe()),
                ],
                Tables =
                    results.Count > 1
                        ? [Headlines("Recording", [.. results.Select(result => (result.File, result))])]
                        : [],
                Plots = PlotsOf(results.Count > 1 ? total : results[0]),
            },
        ];
        if (results.Count > 1)
        {
            sections.AddRange(
                results
                    .Take(MostPlotted)
                    .Select(result => new Section(result.File)
                    {
                        Lines = [.. result.Findings.SelectMany(finding => finding.Describe())],
                        Plots = PlotsOf(result),
                        ReportOnly = true,
                    })
            );
        }

        return new Page(
            $"{chain.Name} on {(results.Count > 1 ? input : results[0].IsGenerated ? results[0].File : Path.GetFileName(results[0].File))}"
        )
        {
            Highlights =
            [
                .. total
                    .Findings.OrderByDescending(finding => finding.IsClinical)
                    .Select(finding => finding.Headline)
                    .OfType<Line>(),
            ],
            Sections = sections,
            Settings = Settings(chain, options.Seed, options.Ideal),
            IsClinical = total.Findings.Any(finding => finding.IsClinical),
        };
    }

    /// <summary>The die and every parameter of a chain.</summary>
    public static IReadOnlyList<Line> Settings(Chain chain, long seed, bool ideal) =>
        [
            new("seed", Invariant($"{seed}")),
            new("ideal", ideal ? "true" : "false"),
            .. chain.Settings().Select(setting => new Line(setting.Key, setting.Value)),
        ];

    /// <summary>A row of headlines for each named result.</summary>
    public static Table Headlines(string heading, IReadOnlyList<(string Name, RunResult Result)> rows)
    {
        var lines = rows.Select(row => row.Result.Findings.Select(finding => finding.Headline).OfType<Line>().ToList())
            .ToList();
        List<string> labels = [.. lines.SelectMany(row => row).Select(line => line.Label).Distinct()];
        return new Table(
            [heading, .. labels],
            [
                .. rows.Select(
                    (row, index) =>
                        (string[])
                            [
                                row.Name,
                                .. labels.Select(label => lines[index].Find(line => line.Label == label)?.Text ?? ""),
                            ]
                ),
            ]
        );
    }

    private static IEnumerable<Plot> PlotsOf(RunResult result)
    {
        // Plots with one title are drawn together, as the counts of two scorers are.
        var plots = result
            .Findings.OrderByDescending(finding => finding.IsClinical)
            .SelectMany(finding => finding.Plots())
            .GroupBy(
                plot => plot.Title,
                (_, same) =>
                    same.First() with
                    {
                        Series = [.. same.SelectMany(plot => plot.Series)],
                        Events = [.. same.SelectMany(plot => plot.Events)],
                    }
            );
        foreach (var plot in (result.Waveforms?.Plots(result.Events) ?? []).Concat(plots))
        {
            yield return plot;
        }
    }
}
