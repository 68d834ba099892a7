using Nanowatt.Benches;
using Nanowatt.Chains;
using Nanowatt.Runs;

namespace Nanowatt.Studies.Sweeps;

/// <summary>
/// Runs the rows of a sweep on all threads. A row depends on its point and seed alone, so no way of dividing the work
/// changes it.
/// </summary>
internal sealed class SweepRunner : IDisposable
{
    private const int SaveEveryMilliseconds = 50;
    private const int MostProbes = 256;

    private readonly Study study;
    private readonly Evaluator evaluator;
    private readonly ThreadLocal<Setup?> current = new();
    private readonly Lock saving = new();
    private readonly bool checksPoints;
    private long savedAt;

    public SweepRunner(Study study)
    {
        this.study = study;
        var grid = GridOf(study);
        SweepPlan.CheckSize(grid.Size, study.Dies, 1);
        evaluator = new Evaluator(study, grid);

        // Checking every die takes time, so the column is added only where it has something to say.
        bool anyInfeasible = Probes(grid).Any(point => Broken(grid, point) is not null);
        checksPoints = anyInfeasible || grid.Size > MostProbes;
        if (anyInfeasible && !evaluator.Keys.Contains(DesignFinding.FeasibleKey))
        {
            evaluator.Dispose();
            evaluator = new Evaluator(study with { Measure = [.. evaluator.Keys, DesignFinding.FeasibleKey] }, grid);
        }

        SweepPlan.CheckSize(grid.Size, study.Dies, evaluator.Keys.Count);
        Plan = new SweepPlan(
            study.Chain.Name,
            evaluator.Input,
            grid,
            study.Dies,
            study.Seed,
            evaluator.Keys,
            evaluator.Requirements,
            study.Yield,
            study.Shard
        )
        {
            Study = study,
        };
    }

    public SweepPlan Plan { get; }

    /// <summary>Runs the rows that <paramref name="result"/> lacks.</summary>
    /// <param name="result">A new result, or one that holds the rows of an interrupted sweep.</param>
    /// <param name="journal">Called, one call at a time, when more rows from the first on are finished.</param>
    /// <param name="stop">Stops the sweep, after the finished rows have gone to the journal.</param>
    public SweepResult Run(SweepResult result, Action<SweepResult>? journal, CancellationToken stop)
    {
        long first = result.Finished;
        long left = result.Rows - first;
        bool[] done = new bool[left];
        var warnings = new WarningTally();
        void Save()
        {
            lock (saving)
            {
                while (result.Finished < result.Rows && Volatile.Read(ref done[result.Finished - first]))
                {
                    result.Finished++;
                }

                journal?.Invoke(result);
            }
        }

        // With few rows, the threads share each row's recordings instead.
        bool byRecording = !study.PerRecording && study.Recordings.Count > left;
        try
        {
            Batch.For(left, byRecording ? 1 : study.Threads, index =>
            {
                stop.ThrowIfCancellationRequested();
                long run = Plan.Shard.Run(first + index);
                var met = Measure(run, result.Row(first + index), byRecording ? study.Threads : 1);
                warnings.Add(run, met);
                if (checksPoints && run % Plan.Dies == 0)
                {
                    warnings.Add(run, Infeasibility(run / Plan.Dies));
                }

                Volatile.Write(ref done[index], true);
                study.Progress?.Invoke(1.0 / left);
                if (
                    journal is not null
                    && Environment.TickCount64 - Volatile.Read(ref savedAt) >= SaveEveryMilliseconds
                )
                {
                    Volatile.Write(ref savedAt, Environment.TickCount64);
                    Save();
                }
            });
        }
        finally
        {
            Save();
        }

        result.Warnings = [.. result.Warnings, .. evaluator.Warnings, .. warnings.Lines()];
        return result;
    }

    public void Dispose()
    {
        evaluator.Dispose();
        current.Dispose();
    }

    private static Grid GridOf(Study study)
    {
        var grid = Grid.Of(study, allowsContinuous: false);
        if (!study.PerRecording || study.Recordings.Count == 0)
        {
            return grid;
        }

        var names = study.Recordings.Select(recording => recording.Name);
        return new Grid([.. grid.Variables, new Variable(Variable.RecordingKey, "", [.. names])]);
    }

    // All points of a small grid. Steps of the golden ratio spread over every variable of a large one.
    private static IEnumerable<long> Probes(Grid grid) =>
        Enumerable
            .Range(0, (int)Math.Min(grid.Size, MostProbes))
            .Select(probe => grid.Size <= MostProbes ? probe : (long)(probe * 0.6180339887498949 % 1 * grid.Size));

    // A point that cannot even be run is reported by its rows.
    private Violation? Broken(Grid grid, long point)
    {
        int[] levels = grid.LevelsAt(point);
        var violations = evaluator.Violations(grid.Apply(study.Chain, levels), grid.Apply(study.Bench, levels));
        return violations.FirstOrDefault(violation => violation.Rule != Reading.Unrunnable);
    }

    private string[] Infeasibility(long point)
    {
        string settings = Plan.Grid.Variables.Count > 0 ? $" at {Plan.Grid.Show(Plan.Grid.LevelsAt(point))}" : "";
        return Broken(Plan.Grid, point) is { } broken
            ? [$"infeasible{settings}: {broken.Block}: {broken.Message}"]
            : [];
    }

    // Fills a row, and returns its warnings.
    private IReadOnlyList<string> Measure(long run, Span<double> values, int threads)
    {
        var (point, die) = Math.DivRem(run, Plan.Dies);
        var setup = SetupOf(point);
        long seed = Plan.Seed + die;
        try
        {
            return evaluator.Measure(setup.Chain, seed, values, threads, setup.Recording, setup.Bench);
        }
        catch (NanowattException error)
        {
            values.Fill(double.NaN);
            string settings = Plan.Grid.Show(Plan.Grid.LevelsAt(point));
            return [$"no result for {settings} on seed {seed}: {error.Message}"];
        }
    }

    // Each thread keeps its latest point, since the next row is most often another die of it.
    private Setup SetupOf(long point)
    {
        if (current.Value is { } latest && latest.Point == point)
        {
            return latest;
        }

        var grid = Plan.Grid;
        int[] levels = grid.LevelsAt(point);
        int? recording = grid.Variables is [.., { Key: Variable.RecordingKey }] ? levels[^1] : null;
        var setup = new Setup(point, grid.Apply(study.Chain, levels), grid.Apply(study.Bench, levels), recording);
        current.Value = setup;
        return setup;
    }

    private sealed record Setup(long Point, Chain Chain, BenchOptions Bench, int? Recording);
}
