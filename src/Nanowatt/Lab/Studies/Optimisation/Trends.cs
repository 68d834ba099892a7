namespace Nanowatt.Studies.Optimisation;

/// <summary>
/// What the designs run so far say about each variable: whether cost rises or falls along it, and the most that a
/// requirement ever gained by a move to its cheaper side. Nothing is assumed of a variable that has shown no steady
/// trend in cost.
/// </summary>
internal sealed class Trends
{
    // A change in cost below this share is the die's noise, not a trend.
    private const double Negligible = 1e-4;

    private readonly int[] dearer;
    private readonly double[,] gains;

    public Trends(IReadOnlyList<Design> designs, IReadOnlyList<bool> ordered, Tester tester)
    {
        int requirements = tester.Requirements.Count;
        dearer = new int[ordered.Count];
        gains = new double[ordered.Count, requirements];
        for (int axis = 0; axis < ordered.Count; axis++)
        {
            var pairs = PairsAlong(axis, designs);
            dearer[axis] = ordered[axis] ? Direction(pairs) : 0;
            for (int requirement = 0; requirement < requirements; requirement++)
            {
                foreach (var (low, high) in pairs)
                {
                    double change = tester.Margin(low.Dies[0], requirement) - tester.Margin(high.Dies[0], requirement);
                    double gain = dearer[axis] * change;

                    // Two undefined figures differ by NaN, which counts as no gain.
                    if (gain > gains[axis, requirement])
                    {
                        gains[axis, requirement] = gain;
                    }
                }
            }
        }
    }

    /// <summary>1 if a variable's higher levels cost more, -1 if less, and 0 if there is no steady trend.</summary>
    public int Dearer(int axis) => dearer[axis];

    /// <summary>
    /// Whether one point costs no more than another, by being on its cheaper side in every variable in which they
    /// differ.
    /// </summary>
    public bool IsBelow(int[] point, int[] other)
    {
        for (int axis = 0; axis < point.Length; axis++)
        {
            if (point[axis] != other[axis] && dearer[axis] * (other[axis] - point[axis]) <= 0)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>
    /// Whether a point must fail because a dearer one missed a requirement by more than twice what the moves between
    /// them ever gained.
    /// </summary>
    public bool Dooms(int[] failed, double[] margins, int[] point)
    {
        if (!IsBelow(point, failed))
        {
            return false;
        }

        for (int requirement = 0; requirement < margins.Length; requirement++)
        {
            double hope = margins[requirement];
            for (int axis = 0; axis < point.Length; axis++)
            {
                hope += point[axis] == failed[axis] ? 0 : 2 * gains[axis, requirement];
            }

            if (hope < 0 && double.IsFinite(hope))
            {
                return true;
            }
        }

        return false;
    }

    // Every two designs that can be built and differ in this variable alone.
    private static List<(Design Low, Design High)> PairsAlong(int axis, IReadOnlyList<Design> designs)
    {
        var lines = designs
            .Where(design => !double.IsNaN(design.Cost))
            .GroupBy(design => string.Join(',', design.Levels.Where((_, other) => other != axis)));
        List<(Design Low, Design High)> pairs = [];
        foreach (var line in lines)
        {
            var rising = line.OrderBy(design => design.Levels[axis]).ToList();
            foreach (var (at, low) in rising.Index())
            {
                pairs.AddRange(rising.Skip(at + 1).Select(high => (low, high)));
            }
        }

        return pairs;
    }

    private static int Direction(List<(Design Low, Design High)> pairs)
    {
        bool rises = pairs.Exists(pair => pair.High.Cost - pair.Low.Cost > Negligible * Math.Abs(pair.Low.Cost));
        bool falls = pairs.Exists(pair => pair.Low.Cost - pair.High.Cost > Negligible * Math.Abs(pair.Low.Cost));
        if (rises == falls)
        {
            return 0;
        }

        return rises ? 1 : -1;
    }
}
