using Nanowatt.Results;

namespace Nanowatt.Studies.Sweeps;

/// <summary>One point of a sweep, summed up over the dies that were run.</summary>
internal sealed record SweepPoint(int[] Levels, int Dies, IReadOnlyList<Spread> Figures, Yield? Yield);

/// <summary>The rows of a sweep, and their statistics by point.</summary>
public sealed class SweepResult
{
    private readonly double[] values;

    internal SweepResult(SweepPlan plan)
    {
        Plan = plan;
        Rows = plan.Shard.Share(plan.Runs);
        values = new double[Rows * plan.Keys.Count];
    }

    /// <summary>What --json prints: "points", each with its "settings", its "metrics" and its "yield".</summary>
    public Metrics Metrics =>
        field ??= new Metrics()
            .Set("chain", Plan.Chain)
            .Set("dies", Plan.Dies)
            .Set("seed", Plan.Seed)
            .Set("runs", Rows)
            .Set("require", Plan.Requirements.Select(requirement => requirement.ToString()))
            .Set(
                "points",
                Points.Select(point =>
                    Yield.Write(
                        new Metrics()
                            .Set("settings", Plan.Grid.Settings(point.Levels))
                            .Set("dies", point.Dies)
                            .Set(
                                "metrics",
                                Plan.Keys.Zip(point.Figures)
                                    .Aggregate(new Metrics(), (all, figure) =>
                                        all.Set(figure.First, figure.Second.ToMetrics())
                                    )
                            ),
                        point.Yield
                    )
                )
            );

    /// <summary>Trouble that the runs met, each kind once.</summary>
    public IReadOnlyList<string> Warnings { get; internal set; } = [];

    internal SweepPlan Plan { get; set; }

    /// <summary>The rows of this shard.</summary>
    internal long Rows { get; }

    /// <summary>How many rows, from the first on, have their values.</summary>
    internal long Finished { get; set; }

    internal IReadOnlyList<SweepPoint> Points => field ??= SumUp();

    /// <summary>Whether the requirements are missed at every point: by every die, or where a yield is asked for, by too many.</summary>
    internal bool Misses =>
        Plan.Shard.Count == 1
        && Plan.Requirements.Count > 0
        && !Points.Any(point =>
            point.Yield is { } yield && (Plan.Yield is { } target ? yield.Meets(target) : yield.Passed > 0)
        );

    /// <summary>A row's figures, in the order of the plan's keys.</summary>
    internal Span<double> Row(long row) => values.AsSpan((int)row * Plan.Keys.Count, Plan.Keys.Count);

    private List<SweepPoint> SumUp()
    {
        List<SweepPoint> points = [];
        for (int point = 0; point < Plan.Points; point++)
        {
            int first = (int)Plan.Shard.Share((long)point * Plan.Dies),
                dies = (int)Plan.Shard.Share((point + 1L) * Plan.Dies) - first;
            if (dies > 0)
            {
                var rows = Enumerable.Range(first, dies);
                Spread[] figures =
                [
                    .. Enumerable
                        .Range(0, Plan.Keys.Count)
                        .Select(column => new Spread(rows.Select(row => Row(row)[column]))),
                ];
                points.Add(
                    new SweepPoint(
                        Plan.Grid.LevelsAt(point),
                        dies,
                        figures,
                        Plan.Requirements.Count == 0 ? null : new Yield(rows.Count(row => Plan.Passes(Row(row))), dies)
                    )
                );
            }
        }

        return points;
    }
}
