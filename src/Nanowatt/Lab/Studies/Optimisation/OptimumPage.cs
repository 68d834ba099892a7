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
        var study = optimum.Study;
        var keys = optimum.Tester.Keys;
        string settings = optimum.Grid.Show(optimum.Design.Levels);
        return new Page($"Optimum of {study.Chain.Name}")
        {
            Verdict = optimum.Found
                ? $"{Cost(optimum)}{Saving(optimum)}, at {settings}."
                : $"No design meets every requirement. The nearest, {settings}, misses {Binding(optimum)}.",
            Sections =
            [
                new("")
                {
                    Lines = Lines(optimum),
                    Tables = [Variables(optimum), SweepPage.Distributions(keys, optimum.Figures)],
                    Plots = Fronts(optimum),
                },
            ],
            Settings = RunPage.Settings(optimum.Chain, study.Seed, study.Ideal),
            IsClinical = keys.Any(MetricKey.IsClinical),
        };
    }

    private static string Cost(Optimum optimum) => MetricKey.Show(optimum.CostKey, optimum.Design.Cost);

    private static string Saving(Optimum optimum)
    {
        if (!double.IsFinite(optimum.Saving))
        {
            return "";
        }

        string share = Quantity.Percent(Math.Abs(optimum.Saving));
        string way = optimum.Saving >= 0 ? "less" : "more";
        return $", {share} {way} than the {MetricKey.Show(optimum.CostKey, optimum.StartCost)} of the chain as given";
    }

    private static string Binding(Optimum optimum) =>
        string.Join("; ", optimum.Binding.Select(requirement => requirement.Show()));

    private static List<Line> Lines(Optimum optimum)
    {
        var tester = optimum.Tester;
        string required = string.Join(", ", tester.Requirements.Select(requirement => requirement.Show()));
        string cost = $"{optimum.CostKey} = {Cost(optimum)}";
        string binding = Binding(optimum);
        string effort = Invariant($"{optimum.Runs:N0} runs on {optimum.Designs.Count:N0} designs");
        return
        [
            new("Chain", $"{optimum.Study.Chain.Name}, on {optimum.Input}"),
            new("Require", $"{required}, on {Quantity.Percent(tester.Target)} of dies"),
            optimum.Found ? new("Winner", cost + Saving(optimum)) : new("No winner", $"the nearest miss has {cost}"),
            new("Yield", Yields(optimum.Design, tester)),
            new(
                optimum.Found ? "Binding" : "Missed",
                binding.Length > 0 ? binding : "no requirement: widen the ranges to save more"
            ),
            new("Search", Invariant($"{effort}; the whole grid would take {optimum.GridRuns:N0}")),
        ];
    }

    private static string Yields(Design design, Tester tester)
    {
        string Words(List<double[]> dies, string noun) =>
            dies.Count == 1 ? $"one {noun} {tester.YieldOf(dies)}" : $"{tester.YieldOf(dies)} of {dies.Count} {noun}s";
        string searched = Words(design.Dies, "die");
        return design.FreshDies.Count > 0 ? $"{searched}; {Words(design.FreshDies, "fresh die")}" : searched;
    }

    private static Table Variables(Optimum optimum)
    {
        string[] Row(Variable variable, int axis) =>
            [
                variable.Key,
                optimum.Study.Chain.Get(variable.Key),
                variable.Show(optimum.Design.Levels[axis]),
                optimum.Found ? optimum.Limits[axis].Reason : "",
            ];
        return new Table(
            optimum.Found ? ["Parameter", "Given", "Winner", "Why no cheaper"] : ["Parameter", "Given", "Nearest", ""],
            [.. optimum.Grid.Variables.Select(Row)]
        );
    }

    // Each figure but the cost, on the first die of every design that was tried.
    private static IEnumerable<Plot> Fronts(Optimum optimum)
    {
        foreach (var (column, key) in optimum.Tester.Keys.Index().Skip(1))
        {
            var designs = optimum.Designs.Select(design => (design.Cost, design.Dies[0][column]));
            yield return FrontPlot.Of(optimum.CostKey, key, optimum.Tester.Requirements, designs);
        }
    }
}
