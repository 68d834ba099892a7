namespace Nanowatt.Studies.Optimisation;

/// <summary>A part of the grid: some levels of each variable, in every combination.</summary>
/// <param name="Levels">The levels that it takes of each variable.</param>
internal sealed record Lattice(int[][] Levels)
{
    private const int MostPoints = 6600;

    /// <summary>The step along each variable for a first lattice that is small enough to search.</summary>
    public static int[] CoarseStrides(Grid grid, bool[] ordered)
    {
        static int FirstStride(Variable variable) =>
            variable.IsContinuous ? Math.Max(1, (variable.Levels.Count + 2) / 4) : 1;
        int[] strides = [.. grid.Variables.Select(FirstStride)];
        while (true)
        {
            int[] counts = [.. Across(grid, strides).Levels.Select(levels => levels.Length)];
            if (counts.Aggregate(1.0, (size, count) => size * count) <= MostPoints)
            {
                return strides;
            }

            int widest = Enumerable.Range(0, counts.Length).MaxBy(axis => ordered[axis] ? counts[axis] : 0);
            if (!ordered[widest] || counts[widest] <= 2)
            {
                throw new NanowattException(
                    "--vary",
                    "there are too many combinations of words to search. Vary fewer."
                );
            }

            strides[widest] *= 2;
        }
    }

    /// <summary>The whole grid in these strides, with both ends of each variable.</summary>
    public static Lattice Across(Grid grid, int[] strides)
    {
        static int[] Along(Variable variable, int stride)
        {
            int count = variable.Levels.Count;
            return [.. Enumerable.Range(0, count).Where(level => level % stride == 0 || level == count - 1)];
        }

        return new Lattice([.. grid.Variables.Zip(strides, Along)]);
    }

    /// <summary>A step or two to each side of a point. Variables that have no order stay as they are.</summary>
    public static Lattice Around(Grid grid, bool[] ordered, int[] centre, int[] strides)
    {
        int reach = Math.Pow(5, centre.Length) > MostPoints ? 1 : 2;
        var steps = Enumerable.Range(-reach, (2 * reach) + 1);
        int[] Along(Variable variable, int axis)
        {
            int Level(int step) => Math.Clamp(centre[axis] + (step * strides[axis]), 0, variable.Levels.Count - 1);
            return ordered[axis] ? [.. steps.Select(Level).Distinct()] : [centre[axis]];
        }

        return new Lattice([.. grid.Variables.Select(Along)]);
    }

    /// <summary>Every combination, the last variable changing fastest.</summary>
    public List<int[]> Points()
    {
        List<int[]> points = [Array.Empty<int>()];
        foreach (int[] levels in Levels)
        {
            points = [.. points.SelectMany(_ => levels, int[] (point, level) => [.. point, level])];
        }

        return points;
    }
}
