using Nanowatt.Results;
using Nanowatt.Signals;

namespace Nanowatt.Studies.Sweeps;

/// <summary>Lays out a sweep: a row for each point, or the whole distributions where there is only one.</summary>
internal static class SweepPage
{
    private const int MostRows = 200;

    private static readonly double[] Shares = [0.05, 0.5, 0.95];

    public static Page Of(SweepResult result, IReadOnlyList<Line> settings)
    {
        var plan = result.Plan;
        var points = result.Points;
        string shard = plan.Shard.Count > 1 ? $"; this is shard {plan.Shard}, with {Count(result.Rows, "run")}" : "";
        string size =
            $"{Count(plan.Points, "point")} by {Count(plan.Dies, "die")} (from seed {plan.Seed}), on {plan.Input}{shard}";
        List<Line> lines =
        [
            new("Chain", plan.Chain),
            new("Study", size),
            .. plan.Requirements.Select(
                (requirement, index) => new Line(index == 0 ? "Require" : "", requirement.Show())
            ),
        ];
        string verdict = Verdict(result);
        if (verdict.Length > 0)
        {
            lines.Add(new Line(points.Count == 1 ? "Yield" : "Result", verdict));
        }

        if (points.Count > MostRows)
        {
            lines.Add(new Line("Shown", $"the first {MostRows} points; --json and --out give all"));
        }

        return new Page($"Sweep of {plan.Chain}")
        {
            Verdict =
                verdict.Length == 0 ? $"{size}."
                : points.Count == 1 ? $"Yield: {verdict}."
                : $"{verdict}.",
            Highlights = points is [var only]
                ? [.. plan.Keys.Zip(only.Figures, (key, spread) => new Line(key, spread.Show(key))).Take(6)]
                : [],
            Sections =
            [
                new("")
                {
                    Lines = lines,
                    Tables =
                    [
                        points.Count == 1 && plan.Grid.Variables.Count == 0
                            ? Distributions(plan.Keys, points[0].Figures)
                            : ByPoint(plan, points),
                    ],
                    Plots = SweepPlots.Of(result),
                },
            ],
            Settings = settings,
            IsClinical = plan.Keys.Any(MetricKey.IsClinical),
        };
    }

    /// <summary>A row for each figure, with its distribution over the dies.</summary>
    public static Table Distributions(IReadOnlyList<string> keys, IReadOnlyList<Spread> figures) =>
        new(
            ["Figure", "Mean", "SD", "5 %", "Median", "95 %"],
            [
                .. keys.Zip(figures, (key, spread) =>
                    (string[])
                        [
                            key,
                            MetricKey.Show(key, spread.Mean),
                            MetricKey.Show(key, spread.Sd, 2),
                            .. Shares.Select(share => MetricKey.Show(key, spread.Quantile(share))),
                        ]
                ),
            ]
        );

    private static string Count(long count, string thing) => Invariant($"{count:N0} {thing}{(count == 1 ? "" : "s")}");

    private static string Verdict(SweepResult result)
    {
        var plan = result.Plan;
        if (plan.Requirements.Count == 0 || result.Points.Count == 0)
        {
            return "";
        }

        if (result.Points is [{ Yield: { } yield }])
        {
            return Invariant($"{yield}, {yield.Passed:N0} of {Count(yield.Dies, "die")}");
        }

        double target = plan.Yield ?? 1;
        var passing = result.Points.Where(point => point.Yield!.Value.Meets(target)).ToList();
        int power = plan.Keys.ToList().IndexOf(MetricKey.Power);
        var cheapest = power < 0 ? null : passing.MinBy(point => point.Figures[power].Mean);
        return $"{passing.Count} of {Count(result.Points.Count, "point")} pass on {(target == 1 ? "every die" : Quantity.Percent(target) + " of dies")}"
            + (
                cheapest is null
                    ? ""
                    : $"; the least power is {MetricKey.Show(MetricKey.Power, cheapest.Figures[power].Mean)}, at {plan.Grid.Show(cheapest.Levels)}"
            );
    }

    private static Table ByPoint(SweepPlan plan, IReadOnlyList<SweepPoint> points) =>
        new(
            [
                .. plan.Grid.Variables.Select(variable => variable.Key),
                .. plan.Keys,
                .. plan.Requirements.Count > 0 ? ["yield (95 % interval)"] : Array.Empty<string>(),
            ],
            [
                .. points
                    .Take(MostRows)
                    .Select(point =>
                        (string[])
                            [
                                .. plan.Grid.Variables.Zip(point.Levels, (variable, level) => variable.Show(level)),
                                .. plan.Keys.Zip(point.Figures, (key, spread) => spread.Show(key)),
                                .. point.Yield is { } yield ? [yield.ToString()] : Array.Empty<string>(),
                            ]
                    ),
            ]
        );
}
