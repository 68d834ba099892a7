namespace Nanowatt.Studies.Sweeps;

/// <summary>
/// The shape of a sweep: all that it takes to sum up its rows. Run r is die r mod Dies of point r / Dies.
/// </summary>
internal sealed record SweepPlan(
    string Chain,
    string Input,
    Grid Grid,
    int Dies,
    long Seed,
    IReadOnlyList<string> Keys,
    IReadOnlyList<Requirement> Requirements,
    double? Yield,
    Shard Shard
)
{
    private const int MostPoints = 1_000_000;
    private const double MostValues = 2e8;

    /// <summary>The study that it was made from; null for a plan that was read from a file.</summary>
    public Study? Study { get; init; }

    public int Points => (int)Grid.Size;

    public long Runs => (long)Points * Dies;

    /// <summary>Refuses a sweep that is too large to sum up in memory.</summary>
    public static void CheckSize(double points, long dies, int figures)
    {
        if (points > MostPoints || points * dies * figures > MostValues)
        {
            throw new NanowattException(
                Invariant($"{points:N0} points by {dies:N0} dies is past the limit of {MostPoints:N0} points ")
                    + Invariant($"and {MostValues:N0} measured values. Take fewer steps or dies, or use `optimize`.")
            );
        }
    }

    /// <summary>A figure's place in a row; -1 if it is not collected.</summary>
    public int ColumnOf(string key) => Keys.ToList().IndexOf(key);

    /// <summary>Whether a die's figures meet every requirement.</summary>
    public bool Passes(ReadOnlySpan<double> values)
    {
        for (int column = 0; column < values.Length; column++)
        {
            for (int i = 0; i < Requirements.Count; i++)
            {
                if (Requirements[i].Key == Keys[column] && !Requirements[i].IsMetBy(values[column]))
                {
                    return false;
                }
            }
        }

        return true;
    }
}
