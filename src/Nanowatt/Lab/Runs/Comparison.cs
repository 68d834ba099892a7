using Nanowatt.Chains;
using Nanowatt.Results;
using Nanowatt.Signals;

namespace Nanowatt.Runs;

/// <summary>One chain of a comparison, under a name that no other has, and its result on each recording.</summary>
internal sealed record Contender(string Name, Chain Chain, IReadOnlyList<RunResult> Results)
{
    public RunResult Total { get; } = RunResult.Total(Results);

    /// <summary>The name of its first converter; null if it has none.</summary>
    public string? Converter => Chain.Blocks.FirstOrDefault(block => block.Type.Role == BlockRole.Converter)?.Name;
}

/// <summary>Chains side by side on the same recordings, and what each saves against the first.</summary>
internal sealed class Comparison(IReadOnlyList<Contender> contenders, RunOptions options)
{
    // The converter's own costs are shown too, since a front end or a radio often hides them.
    private static readonly Cost[] Costs =
    [
        new("Power", "power", "w", "W", _ => "power.total_w"),
        new("Data", "data", "bits_per_s", "bit/s", _ => "data.bits_per_s"),
        new("Converter power", "converter_power", "w", "W", contender => $"power.blocks.{contender.Converter}"),
        new("Converter data", "converter_data", "bits_per_s", "bit/s", contender =>
            $"data.blocks.{contender.Converter}.bits_per_s"
        ),
    ];

    private Contender First => contenders[0];

    public Metrics Metrics() =>
        new Metrics().Set(
            "chains",
            contenders.Select(contender =>
                new Metrics()
                    .Set("chain", contender.Name)
                    .Set("recordings", contender.Results.Select(result => result.Metrics))
                    .Set("total", contender.Total.Metrics)
                    .Set(
                        "saving",
                        Costs.Aggregate(new Metrics(), (savings, cost) =>
                            savings
                                .Set(cost.Key, 1 - (cost.Of(contender) / cost.Of(First)))
                                .Set($"{cost.Key}_{cost.KeyUnit}", cost.Of(First) - cost.Of(contender))
                        )
                    )
            )
        );

    public Page Page()
    {
        string input = First.Results is [var only]
            ? $"{only.File}, {only.Channel}"
            : $"{First.Results.Count} recordings";
        var shown = Costs
            .Where(cost =>
                cost.Of(First) is not null && contenders.Skip(1).Any(contender => cost.Of(contender) is not null)
            )
            .ToList();
        shown =
        [
            .. shown.DistinctBy(cost =>
                string.Join(' ', contenders.Select(contender => Quantity.Format(cost.Of(contender), cost.Unit, 9)))
            ),
        ];
        List<Section> sections =
        [
            new("")
            {
                Lines = [new Line("Input", $"{input}, {Quantity.Duration(First.Total.Duration)}")],
                Tables =
                [
                    RunPage.Headlines("Chain", [.. contenders.Select(contender => (contender.Name, contender.Total))]),
                    .. shown.Count == 0 ? [] : new[] { Savings(shown) },
                ],
                Plots = Plots(shown),
            },
            .. contenders.Select(contender =>
                RunPage.Of(contender.Chain, contender.Results, options).Sections[0] with
                {
                    Heading = contender.Name,
                    ReportOnly = true,
                }
            ),
        ];
        return new Page(
            string.Join(
                " against ",
                First.Name,
                string.Join(", ", contenders.Skip(1).Select(contender => contender.Name))
            )
        )
        {
            Verdict = Verdict(),
            Sections = sections,
            Settings =
            [
                .. contenders.SelectMany(contender =>
                    RunPage
                        .Settings(contender.Chain, options.Seed, options.Ideal)
                        .Select(line => line with { Label = $"{contender.Name}: {line.Label}" })
                ),
            ],
            IsClinical = contenders.Any(contender => contender.Total.Findings.Any(finding => finding.IsClinical)),
        };
    }

    private static string Change(double? ratio) =>
        ratio switch
        {
            not { } or double.NaN or double.PositiveInfinity => "",
            > 0.9995 and < 1.0005 => " (the same)",
            >= 2 => $" ({Quantity.Format(ratio, "")} times)",
            > 1 => $" ({Quantity.Percent(ratio - 1)} more)",
            _ => $" (saves {Quantity.Percent(1 - ratio)})",
        };

    private string Verdict() =>
        contenders.Where(contender => Costs[0].Of(contender) > 0).OrderBy(Costs[0].Of).ToList() is [var least, _, ..]
            ? $"{least.Name} draws the least power: {Quantity.Format(Costs[0].Of(least), "W")}{(least == First ? "" : Change(Costs[0].Of(least) / Costs[0].Of(First)))}."
            : "";

    private Table Savings(List<Cost> costs) =>
        new(
            [$"Against {First.Name}", .. costs.Select(cost => cost.Label)],
            [
                .. contenders.Select(contender =>
                    (string[])
                        [
                            contender.Name,
                            .. costs.Select(cost =>
                                Quantity.Format(cost.Of(contender), cost.Unit)
                                + (contender == First ? "" : Change(cost.Of(contender) / cost.Of(First)))
                            ),
                        ]
                ),
            ]
        );

    private IEnumerable<Plot> Plots(List<Cost> costs)
    {
        foreach (var cost in costs)
        {
            var known = contenders.Where(contender => cost.Of(contender) is not null).ToList();
            yield return new Plot(
                cost.Label,
                new Axis("", ""),
                new Axis(cost.Label, cost.Unit),
                [
                    Series.Categories(
                        cost.Label,
                        [.. known.Select(contender => contender.Name)],
                        [.. known.Select(contender => cost.Of(contender) ?? 0)]
                    ),
                ]
            );
        }
    }

    private sealed record Cost(string Label, string Key, string KeyUnit, string Unit, Func<Contender, string> Path)
    {
        public double? Of(Contender contender) => contender.Total.Metrics.Number(Path(contender));
    }
}
