using Nanowatt.Benches;
using Nanowatt.Chains;
using Nanowatt.Runs;

namespace Nanowatt.Studies.Sweeps;

/// <summary>Runs the rows of a sweep on all threads. A row depends on its point and seed alone, so no way of dividing the work changes it.</summary>
internal sealed class SweepRunner : IDisposable
{
    private const int SaveEveryMilliseconds = 50;

    private readonly Study study;
    private readonly Evaluator evaluator;
    private readonly ThreadLocal<(long Point, Chain? Chain, BenchOptions Bench, int? Recording)> current = new();
    private readonly WarningTally warnings = new();
    private readonly Lock saving = new();
    private long saved;

    public SweepRunner(Study study, Shard shard)
    {
        this.study = study;
        var grid = Grid.Of(study, allowsContinuous: false);
        if (study.PerRecording && study.Recordings.Count > 0)
        {
            grid = new Grid([
                .. grid.Variables,
                new Variable(Variable.RecordingKey, "", [.. study.Recordings.Select(recording => recording.Name)]),
            ]);
        }

        SweepPlan.CheckSize(grid.Size, study.Dies, 1);
        evaluator = new Evaluator(study, grid);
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
            shard
        );
    }

    public SweepPlan Plan { get; }

    /// <summary>Runs the rows that <paramref name="result"/> lacks.</summary>
    /// <param name="result">A new result, or one that holds the rows of an interrupted sweep.</param>
    /// <param name="journal">Called, one call at a time, when more rows from the first on are finished.</param>
    /// <param name="advance">Told the share of the work that each row was.</param>
    /// <param name="stop">Stops the sweep, after the finished rows have gone to the journal.</param>
    public SweepResult Run(
        SweepResult result,
        Action<SweepResult>? journal,
        Action<double> advance,
        CancellationToken stop
    )
    {
        long first = result.Finished,
            left = result.Rows - first;
        bool[] done = new bool[left];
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
                Measure(Plan.Shard.Run(first + index), result.Row(first + index), byRecording ? study.Threads : 1);
                Volatile.Write(ref done[index], true);
                advance(1.0 / left);
                if (journal is not null && Environment.TickCount64 - Volatile.Read(ref saved) >= SaveEveryMilliseconds)
                {
                    Volatile.Write(ref saved, Environment.TickCount64);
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

    private void Measure(long run, Span<double> values, int threads)
    {
        var (point, die) = Math.DivRem(run, Plan.Dies);
        var design = current.Value;
        if (design.Chain is null || design.Point != point)
        {
            int[] levels = Plan.Grid.LevelsAt(point);
            current.Value = design = (
                point,
                Plan.Grid.Apply(study.Chain, levels),
                Plan.Grid.Apply(study.Bench, levels),
                Plan.Grid.Variables is [.., { Key: Variable.RecordingKey }] ? levels[^1] : null
            );
        }

        try
        {
            warnings.Add(
                run,
                evaluator.Measure(design.Chain, Plan.Seed + die, values, threads, design.Recording, design.Bench)
            );
        }
        catch (NanowattException error)
        {
            values.Fill(double.NaN);
            warnings.Add(
                run,
                [
                    $"no result for {Plan.Grid.Show(Plan.Grid.LevelsAt(point))} on seed {Plan.Seed + die}: {error.Message}",
                ]
            );
        }
    }
}
