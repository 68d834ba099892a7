using Nanowatt.Results;

namespace Nanowatt.Studies.Sweeps;

/// <summary>One point of a sweep, summed up over the dies that were run.</summary>
public sealed class SweepPoint
{
    private readonly SweepPlan plan;

    internal SweepPoint(SweepPlan plan, int[] levels, int dies, IReadOnlyList<Spread> figures, Yield? yield)
    {
        this.plan = plan;
        Levels = levels;
        Dies = dies;
        Figures = figures;
        Yield = yield;
    }

    /// <summary>The value of each varied parameter under its key: a number in its base unit, or a word.</summary>
    public Metrics Settings => plan.Grid.Settings(Levels);

    /// <summary>How many dies were run here. A shard has only its share of them.</summary>
    public int Dies { get; }

    /// <summary>The dies that meet every requirement; null if the study has none.</summary>
    public Yield? Yield { get; }

    internal int[] Levels { get; }

    /// <summary>The figures, in the order of the plan's keys.</summary>
    internal IReadOnlyList<Spread> Figures { get; }

    /// <summary>How a measured or required figure, as "sndr_db", is distributed over the dies.</summary>
    /// <exception cref="NanowattException">The sweep did not collect it.</exception>
    public Spread Figure(string key)
    {
        int column = plan.ColumnOf(key);
        if (column < 0)
        {
            throw new NanowattException($"the sweep did not measure '{key}'. {Spelling.Suggest(key, plan.Keys)}");
        }

        return Figures[column];
    }

    internal Metrics ToMetrics()
    {
        var point = new Metrics()
            .Set("settings", Settings)
            .Set("dies", Dies)
            .Set("metrics", Spread.ByKey(plan.Keys, Figures));
        return Yield.Write(point, Yield);
    }
}
