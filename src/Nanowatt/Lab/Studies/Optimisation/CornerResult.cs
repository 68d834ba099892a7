using Nanowatt.Results;

namespace Nanowatt.Studies.Optimisation;

/// <summary>All the study's dies of one design at one corner.</summary>
/// <param name="Corner">The corner.</param>
/// <param name="Dies">In the order of their seeds.</param>
/// <param name="Deciding">The worst die of those that must pass.</param>
/// <param name="Yield">The dies that pass.</param>
internal sealed record CornerResult(Corner Corner, Reading[] Dies, Reading Deciding, Yield Yield)
{
    public bool IsFeasible => Deciding.Violations.Count == 0;

    public IReadOnlyList<Spread> Figures =>
        [.. Deciding.Figures.Select((_, column) => new Spread(Dies.Select(die => die.Figures[column])))];

    public static CornerResult Of(Study study, Design design, Corner? corner, Tester tester)
    {
        var dies = tester.Read(design, corner, 0, study.Dies);
        var deciding = dies.OrderBy(tester.Slack).ElementAt(tester.Allowance);
        return new CornerResult(corner ?? Corner.Of(design.Chain), dies, deciding, tester.YieldOf(dies));
    }

    public Metrics ToMetrics(IReadOnlyList<string> keys) =>
        Yield.Write(
            new Metrics()
                .Set("corner", Corner.Name)
                .Set("temperature_degc", Corner.Temperature)
                .Set("feasible", IsFeasible)
                .Set("metrics", Spread.ByKey(keys, Figures)),
            Yield
        );
}
