using Nanowatt.Chains;
using Nanowatt.Results;

namespace Nanowatt.Studies.Optimisation;

/// <summary>The cheapest design that passes, or else the nearest miss.</summary>
public sealed class Optimum
{
    internal Optimum(Study study, Grid grid, Tester tester, Design design, bool found)
    {
        Study = study;
        Grid = grid;
        Tester = tester;
        Design = design;
        Found = found;
    }

    /// <summary>Whether any design meets every requirement.</summary>
    public bool Found { get; }

    /// <summary>The winner, or the nearest miss.</summary>
    public Chain Chain => Design.Chain;

    /// <summary>What --json prints: "found", "settings", "metrics", "yield", "binding", "runs" and more.</summary>
    public Metrics Metrics => field ??= ToMetrics();

    /// <summary>The result as people read it: what the command prints, and the plots of its report.</summary>
    public Page Page => field ??= OptimumPage.Of(this);

    /// <summary>The dies of that design that meet every requirement, of those that the search ran.</summary>
    public Yield Yield => Tester.YieldOf(Design.Dies);

    /// <summary>How many runs the search took.</summary>
    public int Runs => Tester.Runs;

    /// <summary>Doubts about the result, and the trouble that its first die met.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    internal Study Study { get; }

    internal Grid Grid { get; }

    internal Tester Tester { get; }

    internal Design Design { get; }

    /// <summary>The figure that was made least.</summary>
    internal string CostKey => Tester.Keys[0];

    internal string Input { get; init; } = "";

    /// <summary>The cost of the chain as it was given, on the first die.</summary>
    internal double StartCost { get; init; }

    /// <summary>Every design that was run.</summary>
    internal IReadOnlyList<Design> Designs { get; init; } = [];

    /// <summary>For each variable of a winner, what holds it.</summary>
    internal IReadOnlyList<Limit> Limits { get; init; } = [];

    /// <summary>The share of the given chain's cost that the winner saves, on the first die.</summary>
    internal double Saving => 1 - (Design.Cost / StartCost);

    /// <summary>The runs that a sweep of the whole grid would take.</summary>
    internal double GridRuns => Grid.Size * Study.Dies;

    internal IReadOnlyList<Spread> Figures =>
        [.. Tester.Keys.Select((_, column) => new Spread(Design.Dies.Select(die => die[column])))];

    /// <summary>
    /// The requirements that a cheaper neighbour of the winner misses, or that the nearest miss does.
    /// </summary>
    internal IEnumerable<Requirement> Binding =>
        Found
            ? Limits.Select(limit => limit.Requirement).OfType<Requirement>().Distinct()
            : Tester.Requirements.Where(IsMissedByAnyDie);

    private bool IsMissedByAnyDie(Requirement requirement, int index) =>
        Design.Dies.Concat(Design.FreshDies).Any(die => !requirement.IsMetBy(Tester.Value(die, index)));

    private Metrics ToMetrics()
    {
        var design = new Metrics()
            .Set("chain", Study.Chain.Name)
            .Set("found", Found)
            .Set("settings", Grid.Settings(Design.Levels))
            .Set("dies", Design.Dies.Count)
            .Set("metrics", Spread.ByKey(Tester.Keys, Figures));
        return Yield
            .Write(design, Yield)
            .Set("fresh", Found ? FreshMetrics() : null)
            .Set("binding", Binding.Select(requirement => requirement.ToString()))
            .Set("saving", Found ? Saving : null)
            .Set("runs", Runs)
            .Set("grid_runs", GridRuns);
    }

    private Metrics FreshMetrics()
    {
        var fresh = new Metrics().Set("seed", Study.Seed + Study.Dies).Set("dies", Design.FreshDies.Count);
        return Yield.Write(fresh, Tester.YieldOf(Design.FreshDies));
    }
}
