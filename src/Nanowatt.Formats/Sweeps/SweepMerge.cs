using Nanowatt.Studies;
using Nanowatt.Studies.Sweeps;

namespace Nanowatt.Formats.Sweeps;

/// <summary>Joins the shards of a sweep into the very rows that one run of it gives.</summary>
internal static class SweepMerge
{
    private const int MostNamed = 20;

    public static SweepFile Join(IReadOnlyList<SweepFile> shards)
    {
        var first = shards[0];
        var plan = first.Header.Plan;
        Check(shards, first);
        var grid = new Grid([
            .. plan.Grid.Variables.Select(
                (variable, axis) =>
                    variable with
                    {
                        Levels =
                        [
                            .. variable.Levels.Select(
                                (_, level) =>
                                    shards
                                        .Select(shard => shard.Header.Plan.Grid.Variables[axis].Levels[level])
                                        .FirstOrDefault(text => text.Length > 0)
                                    ?? ""
                            ),
                        ],
                    }
            ),
        ]);
        var header = first.Header with { Plan = plan with { Grid = grid, Shard = Shard.Whole } };
        var whole = new SweepResult(header.Plan)
        {
            Finished = plan.Runs,
            Warnings = [.. shards.SelectMany(shard => shard.Result.Warnings)],
        };
        foreach (var shard in shards)
        {
            for (long row = 0; row < shard.Result.Rows; row++)
            {
                shard.Result.Row(row).CopyTo(whole.Row(shard.Header.Plan.Shard.Run(row)));
            }
        }

        return new SweepFile("", header, whole);
    }

    private static void Check(IReadOnlyList<SweepFile> shards, SweepFile first)
    {
        static string Shape(SweepHeader header) =>
            (header with { Plan = header.Plan with { Shard = Shard.Whole, Input = "" } }).ToString();
        int count = first.Header.Plan.Shard.Count;
        foreach (var (path, header, result) in shards)
        {
            string? fault =
                Shape(header) != Shape(first.Header)
                    ? $"it holds a different study than {first.Path}. Merge the shards of one study."
                : header.Plan.Shard.Count != count
                    ? $"it is shard {header.Plan.Shard}, but {first.Path} is one of {count}. Merge the shards of one split."
                : result.Finished < result.Rows
                    ? $"shard {header.Plan.Shard} has only {result.Finished} of its {result.Rows} rows. Run its command again to finish it."
                : null;
            if (fault is not null)
            {
                throw new NanowattException(path, fault);
            }
        }

        var byIndex = shards.ToLookup(shard => shard.Header.Plan.Shard.Index);
        List<string> faults =
        [
            .. byIndex
                .Where(same => same.Count() > 1)
                .Select(same =>
                    $"shard {same.Key}/{count} is doubled ({string.Join(" and ", same.Select(shard => shard.Path))})"
                ),
            .. Enumerable
                .Range(1, count)
                .Where(index => !byIndex.Contains(index))
                .Select(index => $"shard {index}/{count} is missing"),
        ];
        if (faults.Count > 0)
        {
            throw new NanowattException(
                $"{string.Join("; ", faults.Take(MostNamed))}{(faults.Count > MostNamed ? $"; and {faults.Count - MostNamed} more" : "")}. Name each shard once."
            );
        }
    }
}
