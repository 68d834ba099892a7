using Nanowatt.Chains;
using Nanowatt.Results;

namespace Nanowatt.Studies.Optimisation;

/// <summary>A rule that designs of a search broke.</summary>
/// <param name="Example">As the design nearest to the result broke it.</param>
/// <param name="Corner">Where that design did.</param>
/// <param name="Share">The share of the designs tried that broke it.</param>
internal sealed record Obstacle(Violation Example, Corner Corner, double Share)
{
    private const int MostShown = 4;

    /// <summary>The commonest, those of one design first among equals.</summary>
    public static List<Obstacle> Commonest(IReadOnlyCollection<Design> designs, Design nearest)
    {
        var tried = designs.Where(design => design.Violations.Count > 0).OrderBy(design => design != nearest).ToList();
        static IEnumerable<(Corner Corner, Violation Violation)> Broken(Design design) =>
            design
                .Violations.Select(known => (Corner: known.Key, Violations: known.Value))
                .Concat(
                    design.Readings.Select(die => (die.Key.Corner ?? Corner.Of(design.Chain), die.Value.Violations))
                )
                .SelectMany(at => at.Item2, (at, violation) => (at.Item1, violation))
                .DistinctBy(broken => Name(broken.violation));
        return
        [
            .. tried
                .SelectMany(Broken)
                .GroupBy(broken => Name(broken.Violation))
                .Select(rule => new Obstacle(
                    rule.First().Violation,
                    rule.First().Corner,
                    1.0 * rule.Count() / tried.Count
                ))
                .OrderByDescending(obstacle => obstacle.Share)
                .Take(MostShown),
        ];
    }

    /// <summary>A rule in words, as "adc timing".</summary>
    public static string Name(Violation violation) => $"{violation.Block} {violation.Rule.Replace('_', ' ')}".Trim();

    public Metrics ToMetrics() =>
        new Metrics()
            .Set("block", Example.Block)
            .Set("rule", Example.Rule)
            .Set("message", Example.Message)
            .Set("share", Share);
}
