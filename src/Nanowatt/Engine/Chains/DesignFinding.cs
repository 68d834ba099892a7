using Nanowatt.Processes;
using Nanowatt.Results;
using Nanowatt.Signals;

namespace Nanowatt.Chains;

/// <summary>Whether a chain can be built in its process, how large it is, and how its blocks are sized.</summary>
internal sealed record DesignFinding(Process Process, IReadOnlyList<BlockDesign> Blocks) : Finding
{
    public const string FeasibleKey = "feasible";

    /// <summary>The top-level keys that it writes.</summary>
    public static readonly string[] Keys = [FeasibleKey, "violations", "area_m2", "sizing", "process"];

    /// <summary>What to want of a chain that is built only to be checked.</summary>
    public static readonly IReadOnlySet<string> Alone = new HashSet<string> { FeasibleKey };

    public override string Key => "";

    public IReadOnlyList<Violation> Violations => [.. Blocks.SelectMany(block => block.Violations)];

    public double Area => Blocks.Sum(block => block.Area);

    public override Line? Headline => Violations.Count == 0 ? null : new("Design", "infeasible");

    public override void Write(Metrics group)
    {
        var violations = Violations.Select(violation =>
            new Metrics().Set("block", violation.Block).Set("rule", violation.Rule).Set("message", violation.Message)
        );
        group.Set(FeasibleKey, Violations.Count == 0).Set("violations", violations).Set("area_m2", Area);
        var sizing = group.Group("sizing");
        foreach (var block in Blocks.Where(block => block.Area > 0 || block.Sizes.Count > 0))
        {
            var sizes = sizing.Group(block.Block).Set("area_m2", block.Area);
            foreach (var (key, value) in block.Sizes)
            {
                sizes.Set(key, value);
            }
        }

        group
            .Group("process")
            .Set("name", Process.Name)
            .Set("corner", Process.Corner)
            .Set("temperature_degc", Process.Temperature)
            .Set("estimate", Process.Technology.IsEstimate);
    }

    public override IEnumerable<Line> Describe()
    {
        // A chain of detectors and ideal parts holds no circuit to speak of.
        if (Area == 0 && Violations.Count == 0)
        {
            yield break;
        }

        string verdict = Violations.Count == 0 ? "feasible" : "INFEASIBLE";
        string estimate = Process.Technology.IsEstimate ? " (an estimate by scaling laws)" : "";
        string area = Invariant($"{Quantity.Round(Area * 1e6, 2):0.########} mm²");
        yield return new Line(
            "Design",
            Invariant($"{verdict} in {Process.Name}{estimate}, {Process.Corner}, {Process.Temperature:0.#} °C; {area}")
        );
        foreach (var violation in Violations)
        {
            yield return new Line($"  {violation.Block}", $"{violation.Rule.Replace('_', ' ')}: {violation.Message}");
        }
    }

    /// <summary>The blocks of both. Of a block that is in both, the account with more violations is kept.</summary>
    public DesignFinding With(DesignFinding other)
    {
        var blocks = Blocks.Concat(other.Blocks).GroupBy(block => block.Block);
        return this with { Blocks = [.. blocks.Select(same => same.MaxBy(block => block.Violations.Count)!)] };
    }

    public override Finding Pool(IReadOnlyList<Finding> findings) =>
        findings.Cast<DesignFinding>().Aggregate((all, next) => all.With(next));
}
