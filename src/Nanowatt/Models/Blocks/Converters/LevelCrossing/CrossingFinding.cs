using Nanowatt.Results;
using Nanowatt.Signals;

namespace Nanowatt.Blocks.Converters.LevelCrossing;

/// <summary>What a level-crossing converter counted in a run.</summary>
internal sealed record CrossingFinding(long Consecutive, long Repeated, long Overflows, long Overloads, double Duration)
    : Finding
{
    public override string Key => "crossings";

    private double PerSecond => (Consecutive + Repeated) / Duration;

    public override void Write(Metrics group) =>
        group
            .Set("events", Consecutive + Repeated)
            .Set("events_per_s", PerSecond)
            .Set("consecutive", Consecutive)
            .Set("repeated", Repeated)
            .Set("timer_overflows", Overflows)
            .Set("slope_overloads", Overloads);

    public override IEnumerable<Line> Describe()
    {
        string kinds = Invariant($"{Consecutive:N0} consecutive, {Repeated:N0} repeated");
        string overflows = Invariant($"{Overflows:N0} timer overflows");
        return [new("Crossings", $"{Quantity.Format(PerSecond, "/s")}: {kinds}; {overflows}")];
    }

    public override Finding Pool(IReadOnlyList<Finding> findings) =>
        findings
            .Cast<CrossingFinding>()
            .Aggregate(
                (a, b) =>
                    new CrossingFinding(
                        a.Consecutive + b.Consecutive,
                        a.Repeated + b.Repeated,
                        a.Overflows + b.Overflows,
                        a.Overloads + b.Overloads,
                        a.Duration + b.Duration
                    )
            );
}
