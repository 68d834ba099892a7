namespace Nanowatt.Studies.Optimisation;

/// <summary>
/// Branch and bound on a lattice. A point is ruled out when it is dearer in every variable than one that already costs
/// as much as the best, or cheaper in every variable than one that failed; of the rest, the one that rules out most
/// either way is run next. A design counts as passing on the word of one die until nothing cheaper is left, and only
/// then gets all its dies. Wide ranges go from coarse to fine.
/// </summary>
internal sealed class Search(Grid grid, Tester tester, int mostRuns)
{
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
        int[] strides = Lattice.CoarseStrides(grid, ordered);
        var coarse = Lattice.Across(grid, strides);
        Survey(coarse.Levels);
        while (true)
        {
            Exhaust(coarse, verifies: strides.All(stride => stride == 1));
            Refine(strides);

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
            : tester.Margins(design).Sum(margin => Math.Max(0, -margin));

    private Design Visit(int[] levels)
    {
        if (!designs.TryGetValue(KeyOf(levels), out var design))
        {
            design = tester.Start(levels);
            designs[KeyOf(levels)] = design;
        }

        bool isBeaten = design.Cost >= Best?.Cost;
        if (!isBeaten)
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

    // Halves the strides until they are single levels.
    private void Refine(int[] strides)
    {
        while (strides.Any(stride => stride > 1))
        {
            strides = [.. strides.Select(stride => (stride + 1) / 2)];
            Follow(strides);
        }
    }

    // Searches a finer lattice around the best design, and moves with it until it stays.
    private void Follow(int[] strides)
    {
        Design? centre = null;
        while (centre != (Best ?? Nearest) && !IsOutOfRuns)
        {
            centre = Best ?? Nearest;
            Exhaust(Lattice.Around(grid, ordered, centre.Levels, strides), verifies: false);
        }
    }

    // Runs points of a lattice until none is left that could beat the best.
    private void Exhaust(Lattice lattice, bool verifies)
    {
        var points = lattice.Points();
        while (!IsOutOfRuns)
        {
            if (Next(points) is { } next)
            {
                Visit(next);
            }
            else if (verifies && Best is { } best)
            {
                tester.Complete(best);
                if (!best.IsRejected)
                {
                    return;
                }
            }
            else
            {
                return;
            }
        }
    }

    // The winner's neighbours are run whatever the trends say: they catch a wrong trend, and show which requirement
    // binds.
    private Design? Polish()
    {
        Design? winner = null;
        while (true)
        {
            if (Best is not { } best)
            {
                var unsettled = designs.Values.Where(design => !design.IsRejected).MinBy(design => design.Cost);
                if (unsettled is null)
                {
                    return null;
                }

                tester.Screen(unsettled);
                continue;
            }

            if (best == winner)
            {
                return winner;
            }

            tester.Complete(best);
            if (best.IsRejected)
            {
                Follow([.. ordered.Select(_ => 1)]);
            }
            else
            {
                winner = best;
                VisitNeighbours(best);
            }
        }
    }

    // All that are one level away, but those on a side known to be dearer.
    private void VisitNeighbours(Design design)
    {
        var trends = Learn();
        for (int axis = 0; axis < Axes; axis++)
        {
            for (int step = -1; step <= 1; step += 2)
            {
                int level = design.Levels[axis] + step;
                if (level >= 0 && level < Count(axis) && trends.Dearer(axis) != step && !IsOutOfRuns)
                {
                    Visit(Moved(design.Levels, axis, level));
                }
            }
        }
    }

    // The point to run next; null if all are ruled out.
    private int[]? Next(List<int[]> points)
    {
        double bound = Best?.Cost ?? double.PositiveInfinity;

        // A design that was dearer than the best of its time got one die only. It is taken up again if the best has
        // since been rejected.
        var cheaper = designs.Values.Where(design => !design.IsRejected && design.Cost < bound);
        if (cheaper.MinBy(design => design.Cost) is { } unsettled)
        {
            return unsettled.Levels;
        }

        var trends = Learn();
        var open = Open(points, bound, trends);
        int stride = (open.Count / MostCompared) + 1;
        var sample = open.Where((_, index) => index % stride == 0).ToList();
        return sample.MaxBy(point =>
            sample.Count(other => trends.IsBelow(other, point)) * sample.Count(other => trends.IsBelow(point, other))
        );
    }

    // The points that are not yet run, and that could both pass and cost less than the bound.
    private List<int[]> Open(List<int[]> points, double bound, Trends trends)
    {
        var dear = designs.Values.Where(design => design.Cost >= bound).Select(design => design.Levels).ToList();
        var failed = designs
            .Values.Where(design => design.IsRejected)
            .Select(design => (design.Levels, Margins: tester.Margins(design)))
            .ToList();
        return points.FindAll(point =>
            !dear.Exists(levels => trends.IsBelow(levels, point))
            && !failed.Exists(design => trends.Dooms(design.Levels, design.Margins, point))
            && !designs.ContainsKey(KeyOf(point))
        );
    }
}
