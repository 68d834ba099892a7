namespace Nanowatt.Studies.Optimisation;

/// <summary>
/// Branch and bound on a lattice. A point is ruled out when it is dearer in every variable than one that already costs
/// as much as the best, or cheaper in every variable than one that failed; of the rest, the one that rules out most
/// either way is run next. A design counts as passing on the word of one die until nothing cheaper is left, and only
/// then gets all its dies. Wide ranges go from coarse to fine.
/// </summary>
internal sealed class Search(Grid grid, Tester tester, int mostRuns)
{
    private const int MostLatticePoints = 6600;
    private const int MostCompared = 400;

    private readonly Dictionary<string, Design> designs = [];
    private readonly bool[] ordered = [.. grid.Variables.Select(variable => variable.IsNumeric)];

    public IReadOnlyList<Design> Designs => [.. designs.Values];

    /// <summary>The cheapest design on which a die has passed and which is not rejected.</summary>
    public Design? Best =>
        designs
            .Values.Where(design => !design.IsRejected && design.Failures < design.Dies.Count)
            .MinBy(design => design.Cost);

    /// <summary>The design that misses by least, summed over the requirements.</summary>
    public Design Nearest => designs.Values.MinBy(design => (Shortfall(design), design.Cost))!;

    public bool IsOutOfRuns => tester.Runs >= mostRuns;

    private int Axes => grid.Variables.Count;

    /// <summary>
    /// Returns the cheapest design that passes on all dies and on the fresh ones; null if there is none.
    /// </summary>
    public Design? Run()
    {
        int[] strides =
        [
            .. grid.Variables.Select(variable =>
                variable.IsContinuous ? Math.Max(1, (variable.Levels.Count + 2) / 4) : 1
            ),
        ];
        int[] Whole(int axis) =>
            [
                .. Enumerable
                    .Range(0, Count(axis))
                    .Where(level => level % strides[axis] == 0 || level == Count(axis) - 1),
            ];
        while (Enumerable.Range(0, Axes).Aggregate(1.0, (size, axis) => size * Whole(axis).Length) > MostLatticePoints)
        {
            int widest = Enumerable.Range(0, Axes).MaxBy(axis => ordered[axis] ? Whole(axis).Length : 0);
            strides[widest] *=
                ordered[widest] && Whole(widest).Length > 2
                    ? 2
                    : throw new NanowattException(
                        "--vary",
                        "there are too many combinations of words to search. Vary fewer."
                    );
        }

        int[][] coarse = [.. Enumerable.Range(0, Axes).Select(Whole)];
        Survey(coarse);
        while (true)
        {
            Exhaust(coarse, verifies: strides.All(stride => stride == 1));
            for (int[] steps = strides; steps.Any(step => step > 1); )
            {
                steps = [.. steps.Select(step => (step + 1) / 2)];
                Follow(steps);
            }

            if (Polish() is not { } winner)
            {
                return null;
            }

            tester.Confirm(winner);
            if (!winner.IsRejected)
            {
                return winner;
            }
        }
    }

    /// <summary>The design one level along a variable from another, if it was run.</summary>
    public Design? Beside(Design design, int axis, int step) =>
        designs.GetValueOrDefault(KeyOf(Moved(design.Levels, axis, design.Levels[axis] + step)));

    public Trends Learn() => new(Designs, ordered, tester);

    private static string KeyOf(int[] levels) => string.Join(',', levels);

    private static int[] Moved(int[] levels, int axis, int level) =>
        [.. levels.Select((old, index) => index == axis ? level : old)];

    private int Count(int axis) => grid.Variables[axis].Levels.Count;

    private double Shortfall(Design design) =>
        double.IsNaN(design.Cost)
            ? double.PositiveInfinity
            : Enumerable
                .Range(0, tester.Requirements.Count)
                .Sum(requirement => Math.Max(0, -tester.Margin(design, requirement)));

    private Design Visit(int[] levels)
    {
        if (!designs.TryGetValue(KeyOf(levels), out var design))
        {
            designs[KeyOf(levels)] = design = tester.Start(levels);
        }

        if (!(design.Cost >= Best?.Cost))
        {
            tester.Screen(design);
        }

        return design;
    }

    // The middle, and both ends of each variable from there, give the first trends.
    private void Survey(int[][] lattice)
    {
        int[] middle = [.. lattice.Select(levels => levels[levels.Length / 2])];
        Visit(middle);
        for (int axis = 0; axis < Axes; axis++)
        {
            Visit(Moved(middle, axis, lattice[axis][0]));
            Visit(Moved(middle, axis, lattice[axis][^1]));
        }
    }

    // Searches a finer lattice around the best design, and moves with it until it stays.
    private void Follow(int[] steps)
    {
        int reach = Math.Pow(5, Axes) > MostLatticePoints ? 1 : 2;
        for (Design? centre = null; centre != (Best ?? Nearest) && !IsOutOfRuns; )
        {
            centre = Best ?? Nearest;
            int[] Around(int axis) =>
                ordered[axis]
                    ?
                    [
                        .. Enumerable
                            .Range(-reach, (2 * reach) + 1)
                            .Select(step => Math.Clamp(centre.Levels[axis] + (step * steps[axis]), 0, Count(axis) - 1))
                            .Distinct(),
                    ]
                    : [centre.Levels[axis]];
            Exhaust([.. Enumerable.Range(0, Axes).Select(Around)], verifies: false);
        }
    }

    private void Exhaust(int[][] lattice, bool verifies)
    {
        List<int[]> points =
        [
            [],
        ];
        foreach (int[] levels in lattice)
        {
            points = [.. points.SelectMany(_ => levels, (point, level) => (int[])[.. point, level])];
        }

        while (!IsOutOfRuns)
        {
            if (Next(points) is { } next)
            {
                Visit(next);
            }
            else if (!verifies || !Verify())
            {
                return;
            }
        }
    }

    // Gives the best design its remaining dies. Returns whether that rejected it.
    private bool Verify()
    {
        if (Best is not { } best)
        {
            return false;
        }

        tester.Complete(best);
        return best.IsRejected;
    }

    // The winner's neighbours are run whatever the trends say: they catch a wrong trend, and show which requirement
    // binds.
    private Design? Polish()
    {
        for (Design? winner = null; ; )
        {
            if (Best is not { } best)
            {
                var unsettled = designs.Values.Where(design => !design.IsRejected).MinBy(design => design.Cost);
                if (unsettled is null)
                {
                    return null;
                }

                tester.Screen(unsettled);
            }
            else if (best == winner)
            {
                return winner;
            }
            else if (Verify())
            {
                if (!IsOutOfRuns)
                {
                    Follow([.. ordered.Select(_ => 1)]);
                }
            }
            else
            {
                winner = best;
                var trends = Learn();
                var moves =
                    from axis in Enumerable.Range(0, Axes)
                    from level in new[] { best.Levels[axis] - 1, best.Levels[axis] + 1 }
                    where level >= 0 && level < Count(axis) && trends.Dearer(axis) != level - best.Levels[axis]
                    select Moved(best.Levels, axis, level);
                foreach (int[] neighbour in moves.TakeWhile(_ => !IsOutOfRuns))
                {
                    Visit(neighbour);
                }
            }
        }
    }

    private int[]? Next(List<int[]> points)
    {
        var trends = Learn();
        double bound = Best?.Cost ?? double.PositiveInfinity;

        // A design that was dearer than the best of its time got one die only; it is taken up again if the best has
        // since fallen.
        if (
            designs.Values.Where(design => !design.IsRejected && design.Cost < bound).MinBy(design => design.Cost) is
            { } unsettled
        )
        {
            return unsettled.Levels;
        }

        var dear = designs.Values.Where(design => design.Cost >= bound).Select(design => design.Levels).ToList();
        var failed = designs
            .Values.Where(design => design.IsRejected)
            .Select(design =>
                (
                    design.Levels,
                    Margins: Enumerable
                        .Range(0, tester.Requirements.Count)
                        .Select(requirement => tester.Margin(design, requirement))
                        .ToArray()
                )
            )
            .ToList();
        var open = points.FindAll(point =>
            !dear.Exists(levels => trends.IsBelow(levels, point))
            && !failed.Exists(design => trends.Dooms(design.Levels, design.Margins, point))
            && !designs.ContainsKey(KeyOf(point))
        );
        var sample = open.Where((_, index) => index % ((open.Count / MostCompared) + 1) == 0).ToList();
        return sample.MaxBy(point =>
            sample.Count(other => trends.IsBelow(other, point)) * sample.Count(other => trends.IsBelow(point, other))
        );
    }
}
