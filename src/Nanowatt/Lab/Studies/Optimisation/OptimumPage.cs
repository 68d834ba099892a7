using Nanowatt.Results;
using Nanowatt.Runs;
using Nanowatt.Signals;
using Nanowatt.Studies.Sweeps;

namespace Nanowatt.Studies.Optimisation;

/// <summary>Lays out an optimum: what it saves, what holds each variable, and its figures over the dies.</summary>
internal static class OptimumPage
{
    public static Page Of(Optimum optimum)
    {
        var (study, grid, tester, design) = (optimum.Study, optimum.Grid, optimum.Tester, optimum.Design);
        string key = tester.Keys[0],
            cost = MetricKey.Show(key, design.Cost);
        string against = double.IsFinite(optimum.Saving)
            ? $", {Quantity.Percent(Math.Abs(optimum.Saving))} {(optimum.Saving >= 0 ? "less" : "more")} than the {MetricKey.Show(key, optimum.StartCost)} of the chain as given"
            : "";
        string binding = string.Join("; ", optimum.Binding.Select(requirement => requirement.Show()));
        string YieldOf(List<double[]> dies, string which) =>
            dies.Count == 1
                ? $"one {which}die {tester.YieldOf(dies)}"
                : $"{tester.YieldOf(dies)} of {dies.Count} {which}dies";
        List<Line> lines =
        [
            new("Chain", $"{study.Chain.Name}, on {optimum.Input}"),
            new(
                "Require",
                $"{string.Join(", ", tester.Requirements.Select(requirement => requirement.Show()))}, on {Quantity.Percent(tester.Target)} of dies"
            ),
            optimum.Found
                ? new("Winner", $"{key} = {cost}{against}")
                : new("No winner", $"the nearest miss has {key} = {cost}"),
            new(
                "Yield",
                YieldOf(design.Dies, "")
                    + (design.FreshDies.Count > 0 ? $"; {YieldOf(design.FreshDies, "fresh ")}" : "")
            ),
            new(
                optimum.Found ? "Binding" : "Missed",
                binding.Length > 0 ? binding : "no requirement: widen the ranges to save more"
            ),
            new(
                "Search",
                Invariant(
                    $"{tester.Runs:N0} runs on {optimum.Designs.Count:N0} designs; the whole grid would take {optimum.GridRuns:N0}"
                )
            ),
        ];
        var settings = new Table(
            ["Parameter", "Given", optimum.Found ? "Winner" : "Nearest", optimum.Found ? "Why no cheaper" : ""],
            [
                .. grid.Variables.Select(
                    (variable, axis) =>
                        new[]
                        {
                            variable.Key,
                            study.Chain.Get(variable.Key),
                            variable.Show(design.Levels[axis]),
                            optimum.Found ? optimum.Limits[axis].Reason : "",
                        }
                ),
            ]
        );
        var plots = tester
            .Keys.Index()
            .Skip(1)
            .Select(figure =>
                SweepPlots.Front(
                    figure.Item,
                    tester.Requirements,
                    [.. optimum.Designs.Select(tried => (tried.Cost, tried.Dies[0][figure.Index]))],
                    key
                )
            );
        return new Page($"Optimum of {study.Chain.Name}")
        {
            Verdict = optimum.Found
                ? $"{cost}{against}, at {grid.Show(design.Levels)}."
                : $"No design meets every requirement. The nearest, {grid.Show(design.Levels)}, misses {binding}.",
            Sections =
            [
                new("")
                {
                    Lines = lines,
                    Tables = [settings, SweepPage.Distributions(tester.Keys, optimum.Figures)],
                    Plots = plots,
                },
            ],
            Settings = RunPage.Settings(design.Chain, study.Seed, study.Ideal),
            IsClinical = tester.Keys.Any(MetricKey.IsClinical),
        };
    }
}
