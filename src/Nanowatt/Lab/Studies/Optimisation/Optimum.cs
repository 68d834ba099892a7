using Nanowatt.Benches.Survey;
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
    public Yield Yield => Corners[0].Yield;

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

    /// <summary>Every design that was built or run.</summary>
    internal IReadOnlyCollection<Design> Designs { get; init; } = [];

    /// <summary>The design at its own corner, and then at each other that it must hold at.</summary>
    internal IReadOnlyList<CornerResult> Corners { get; init; } = [];

    /// <summary>The corner with the least slack; of equals, that with the least in all.</summary>
    internal CornerResult Worst =>
        Corners.MinBy(corner => (Tester.Slack(corner.Deciding), Tester.Slacks(corner.Deciding).Sum()))!;

    internal bool IsFeasible => Corners.All(corner => corner.IsFeasible);

    /// <summary>The dies that confirmed a winner.</summary>
    internal IReadOnlyList<Reading> FreshDies { get; init; } = [];

    /// <summary>With no winner, the rules that were broken most often.</summary>
    internal IReadOnlyList<Obstacle> Obstacles { get; init; } = [];

    /// <summary>Where its converter stands among the published ones; null if it has none.</summary>
    internal SurveyPlace? Place { get; init; }

    /// <summary>The first die's cost, at the chain's own corner.</summary>
    internal double Cost => Corners[0].Dies[0].Figures[0];

    /// <summary>For each variable of a winner, what holds it.</summary>
    internal IReadOnlyList<Limit> Limits { get; init; } = [];

    /// <summary>The share of the given chain's cost that the winner saves, on the first die.</summary>
    internal double Saving => 1 - (Cost / StartCost);

    /// <summary>The runs that a sweep of the whole grid would take.</summary>
    internal double GridRuns => Grid.Size * Study.Dies * Corners.Count;

    internal IReadOnlyList<Spread> Figures => Corners[0].Figures;

    /// <summary>
    /// The requirements that a cheaper neighbour of the winner misses, or that the nearest miss does.
    /// </summary>
    internal IEnumerable<Requirement> Binding =>
        Found
            ? Limits.Select(limit => limit.Requirement).OfType<Requirement>().Distinct()
            : Tester.Requirements.Where(IsMissedByAnyDie);

    private bool IsMissedByAnyDie(Requirement requirement, int index) =>
        Design.Readings.Values.Any(die => !requirement.IsMetBy(Tester.Value(die, index)));

    private Metrics ToMetrics()
    {
        var design = new Metrics()
            .Set("chain", Study.Chain.Name)
            .Set("found", Found)
            .Set("feasible", IsFeasible)
            .Set("settings", Grid.Settings(Design.Levels))
            .Set("dies", Study.Dies)
            .Set("metrics", Spread.ByKey(Tester.Keys, Figures));
        Place?.Write(design.Group(SurveyPlace.JsonKey));
        return Yield
            .Write(design, Yield)
            .Set("fresh", Found ? FreshMetrics() : null)
            .Set("binding", Binding.Select(requirement => requirement.ToString()))
            .Set("obstacles", Obstacles.Select(obstacle => obstacle.ToMetrics()))
            .Set("corners", Corners.Where(_ => Study.Corners).Select(corner => corner.ToMetrics(Tester.Keys)))
            .Set("worst_corner", Study.Corners ? Worst.ToMetrics(Tester.Keys) : null)
            .Set("saving", Found ? Saving : null)
            .Set("runs", Runs)
            .Set("grid_runs", GridRuns);
    }

    private Metrics FreshMetrics()
    {
        var fresh = new Metrics().Set("seed", Study.Seed + Study.Dies).Set("dies", FreshDies.Count);
        return Yield.Write(fresh, Tester.YieldOf(FreshDies));
    }
}
