namespace Nanowatt.Studies.Optimisation;

/// <summary>The neighbours of a design that can be built. Finding them takes no run.</summary>
internal sealed class Moves(Space space)
{
    // How many other variables are tried as the price of a step that cannot be built alone.
    private const int MostPartners = 2;

    /// <summary>The steps along a variable: so many levels to each side, or to each other word.</summary>
    public IEnumerable<int> Steps(Design centre, int axis, int stride) =>
        space.Ordered[axis]
            ? new[] { -Math.Min(stride, centre.Levels[axis]), Math.Min(stride, Room(centre, axis)) }.Where(Moving)
            : Enumerable.Range(-centre.Levels[axis], space.Count(axis)).Where(Moving);

    /// <summary>A share of a variable's range, in levels.</summary>
    public int Stride(int axis, double share) => Math.Max(1, (int)Math.Round(share * (space.Count(axis) - 1)));

    /// <summary>
    /// A step of a share of the range along each variable but one. A step that breaks a rule is cut short, and is also
    /// paired with the least move of another variable that mends it, so that the search can slide along the rule.
    /// </summary>
    public IEnumerable<Design> Around(Design centre, double share, int pinned)
    {
        int[] axes = [.. Enumerable.Range(0, space.Axes).Where(axis => axis != pinned)];
        foreach (int axis in axes)
        {
            foreach (int step in Steps(centre, axis, Stride(axis, share)))
            {
                var moved = space.Moved(centre, axis, step);
                if (space.IsFeasible(moved))
                {
                    yield return moved;
                    continue;
                }

                if (space.Ordered[axis])
                {
                    yield return Edge(centre, axis, 0, step);
                }

                foreach (var mended in Mended(moved, axes.Where(other => other != axis), share).Take(MostPartners))
                {
                    yield return mended;
                }
            }
        }
    }

    private static bool Moving(int step) => step != 0;

    private int Room(Design design, int axis) => space.Count(axis) - 1 - design.Levels[axis];

    private IEnumerable<Design> Mended(Design broken, IEnumerable<int> axes, double share) =>
        from axis in axes
        from step in Steps(broken, axis, 4 * Stride(axis, share))
        let moved = space.Moved(broken, axis, step)
        where space.IsFeasible(moved)
        select space.Ordered[axis] ? Edge(broken, axis, step, 0) : moved;

    // Bisects between a step that can be built and one that cannot.
    private Design Edge(Design from, int axis, int good, int bad)
    {
        while (Math.Abs(good - bad) > 1)
        {
            int middle = (good + bad) / 2;
            (good, bad) = space.IsFeasible(space.Moved(from, axis, middle)) ? (middle, bad) : (good, middle);
        }

        return space.Moved(from, axis, good);
    }
}
