using Nanowatt.Chains;

namespace Nanowatt.Studies.Optimisation;

/// <summary>
/// The designs of a grid, and which of them can be built. That takes no run: the blocks say it as they are built. A
/// design is built only at its own corner and at those at which another has failed, until it is audited.
/// </summary>
internal sealed class Space(Study study, Grid grid, Evaluator evaluator)
{
    public const int MostTries = 3000;

    private readonly Dictionary<string, Design> designs = [];

    // The latest to fail comes first.
    private readonly List<Corner> watched = [];

    // Sequences from a seed are the same in every release of .NET.
    private readonly Random random = new(1);

    public IReadOnlyCollection<Design> Designs => designs.Values;

    public int Axes => grid.Variables.Count;

    /// <summary>Whether each variable's levels have an order.</summary>
    public bool[] Ordered { get; } = [.. grid.Variables.Select(variable => variable.IsNumeric)];

    public int Count(int axis) => grid.Variables[axis].Levels.Count;

    public Design At(int[] levels)
    {
        string key = string.Join(',', levels);
        if (!designs.TryGetValue(key, out var design))
        {
            designs[key] = design = new Design(levels, grid.Apply(study.Chain, levels));
        }

        return design;
    }

    /// <summary>The design some levels along a variable from another, or at the end of that variable.</summary>
    public Design Moved(Design design, int axis, int step)
    {
        int[] levels = [.. design.Levels];
        levels[axis] = Math.Clamp(levels[axis] + step, 0, Count(axis) - 1);
        return At(levels);
    }

    /// <summary>
    /// The design nearest to the chain as given. What that leaves to the process starts in the middle.
    /// </summary>
    public Design Given()
    {
        int Level(Variable variable)
        {
            string given = Variable.ValueIn(study.Chain, variable.Key);
            var levels = Enumerable.Range(0, variable.Levels.Count);
            return variable.IsNumeric && Variable.NumberOf(given) is { } number
                ? levels.MinBy(level => Math.Abs(Variable.NumberOf(variable.Levels[level])!.Value - number))
                : levels.FirstOrDefault(level => variable.Levels[level] == given, variable.Levels.Count / 2);
        }

        return At([.. grid.Variables.Select(Level)]);
    }

    public Design Anywhere() => At([.. grid.Variables.Select(variable => random.Next(variable.Levels.Count))]);

    public bool IsFeasible(Design design) =>
        watched.TrueForAll(corner => Violations(design, corner).Count == 0) && Violations(design, null).Count == 0;

    /// <summary>How many rules a design breaks, summed over the corners that are watched.</summary>
    public int Broken(Design design) =>
        Violations(design, null).Count + watched.Sum(corner => Violations(design, corner).Count);

    /// <summary>Whether a design can be built at every corner. One at which it cannot is watched from now on.</summary>
    public bool Audit(Design design)
    {
        if (!IsFeasible(design))
        {
            return false;
        }

        var failing = Corner.Others(study, design.Chain).FirstOrDefault(corner => Violations(design, corner).Count > 0);
        if (failing is not null)
        {
            watched.Insert(0, failing);
        }

        return failing is null;
    }

    public IReadOnlyList<Violation> Violations(Design design, Corner? corner)
    {
        var key = corner ?? Corner.Of(design.Chain);
        if (!design.Violations.TryGetValue(key, out var violations))
        {
            design.Violations[key] = violations = evaluator.Violations(design.At(corner));
        }

        return violations;
    }

    /// <summary>
    /// A design near another that can be built at every corner, or else the one that breaks the fewest rules. It walks
    /// at random, in ever longer steps, and never to a design that breaks more.
    /// </summary>
    public Design Restore(Design design, int tries = MostTries, int pinned = -1)
    {
        for (int attempt = 0; attempt < tries && !Audit(design); attempt++)
        {
            int[] levels = [.. design.Levels];
            double reach = Math.Min(1, 0.05 + (attempt / 200.0));
            for (int changes = 1 + random.Next(3); changes > 0; changes--)
            {
                int axis = random.Next(Axes);
                int most = Ordered[axis] ? (int)Math.Ceiling(reach * Count(axis)) : Count(axis);
                int step = axis == pinned ? 0 : random.Next(-most, most + 1);
                levels[axis] = Math.Clamp(levels[axis] + step, 0, Count(axis) - 1);
            }

            var next = At(levels);
            int change = Broken(next) - Broken(design);
            if (change < 0 || (change == 0 && attempt >= 10 * Axes))
            {
                design = next;
            }
        }

        return design;
    }
}
