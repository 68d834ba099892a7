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
        double[][] values =
        [
            .. figures.Select(figure => new double[Math.Min(figure.Setup.Dies, mostDies ?? int.MaxValue)]),
        ];
        var jobs = (
            from shared in Enumerable
                .Range(0, figures.Count)
                .GroupBy(index => (object)figures[index].Setup, ReferenceEqualityComparer.Instance)
            let dies = values[shared.First()].Length
            let parts = Math.Min(dies, JobsPerThread * threads)
            from part in Enumerable.Range(0, parts)
            select (Members: shared.ToArray(), From: part * dies / parts, To: (part + 1) * dies / parts)
        ).ToList();
        Batch.For(jobs.Count, threads, job =>
        {
            var (members, from, to) = jobs[(int)job];
            var blamed = figures[members[0]];
            try
            {
                var measure = blamed.Setup.Open([.. members.SelectMany(index => figures[index].Keys).Distinct()]);
                for (int die = from; die < to; die++)
                {
                    var metrics = measure(die + 1);
                    foreach (int index in members)
                    {
                        values[index][die] = ValueOf(blamed = figures[index], metrics);
                    }
                }
            }
            catch (NanowattException error)
            {
                throw new NanowattException(blamed.Place, error.Message, error);
            }

            advance?.Invoke(1.0 / jobs.Count);
        });
        return [.. figures.Select((figure, index) => ReproducedFigure.Of(figure, values[index]))];
    }

    private static double ValueOf(PublishedFigure figure, Metrics metrics)
    {
        double value = figure.ValueIn(metrics);
        return double.IsNaN(value) && figure.Keys.FirstOrDefault(key => !metrics.Keys.Contains(key)) is { } unknown
            ? throw new NanowattException($"the model gives no '{unknown}'. {Spelling.Suggest(unknown, metrics.Keys)}")
            : value;
    }
}
