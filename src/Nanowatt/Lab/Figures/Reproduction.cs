using Nanowatt.Results;
using Nanowatt.Runs;

namespace Nanowatt.Figures;

/// <summary>Computes the model's value of published figures.</summary>
internal static class Reproduction
{
    // A setup's dies are cut into this many jobs for each thread, so that no thread waits long for a costly setup at
    // the end.
    private const int JobsPerThread = 2;

    /// <param name="figures">The figures.</param>
    /// <param name="threads">How many threads to use. The result does not depend on it.</param>
    /// <param name="mostDies">A limit to the dies of each figure, for a quick look; null for none.</param>
    /// <param name="advance">Told the share of the whole that each finished job was.</param>
    public static List<ReproducedFigure> Run(
        IReadOnlyList<PublishedFigure> figures,
        int threads,
        int? mostDies = null,
        Action<double>? advance = null
    )
    {
        int DiesOf(PublishedFigure figure) => Math.Min(figure.Setup.Dies, mostDies ?? int.MaxValue);
        Column[] columns = [.. figures.Select(figure => new Column(figure, new double[DiesOf(figure)]))];
        var jobs = Jobs(columns, threads);
        Batch.For(jobs.Count, threads, index =>
        {
            Measure(jobs[(int)index]);
            advance?.Invoke(1.0 / jobs.Count);
        });
        return [.. columns.Select(column => ReproducedFigure.Of(column.Figure, column.Values))];
    }

    private static List<Job> Jobs(Column[] columns, int threads)
    {
        List<Job> jobs = [];
        foreach (
            var group in columns.GroupBy(column => (object)column.Figure.Setup, ReferenceEqualityComparer.Instance)
        )
        {
            Column[] sharing = [.. group];
            int dies = sharing[0].Values.Length;
            int parts = Math.Min(dies, JobsPerThread * threads);
            for (int part = 0; part < parts; part++)
            {
                jobs.Add(new Job(sharing, part * dies / parts, (part + 1) * dies / parts));
            }
        }

        return jobs;
    }

    private static void Measure(Job job)
    {
        var blamed = job.Columns[0].Figure;
        try
        {
            var measure = blamed.Setup.Open([.. job.Columns.SelectMany(column => column.Figure.Keys).Distinct()]);
            for (int die = job.From; die < job.To; die++)
            {
                var metrics = measure(die + 1);
                foreach (var (figure, values) in job.Columns)
                {
                    blamed = figure;
                    values[die] = ValueOf(figure, metrics);
                }
            }
        }
        catch (NanowattException error)
        {
            throw new NanowattException(blamed.Place, error.Message, error);
        }
    }

    private static double ValueOf(PublishedFigure figure, Metrics metrics)
    {
        double value = figure.ValueIn(metrics);
        if (double.IsNaN(value) && figure.Keys.FirstOrDefault(key => !metrics.Keys.Contains(key)) is { } unknown)
        {
            throw new NanowattException($"the model gives no '{unknown}'. {Spelling.Suggest(unknown, metrics.Keys)}");
        }

        return value;
    }

    /// <summary>A figure, and its value on each die.</summary>
    private sealed record Column(PublishedFigure Figure, double[] Values);

    /// <summary>A stretch of the dies of the figures that share one setup.</summary>
    private sealed record Job(Column[] Columns, int From, int To);
}
