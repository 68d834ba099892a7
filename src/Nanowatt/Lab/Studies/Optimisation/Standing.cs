namespace Nanowatt.Studies.Optimisation;

/// <summary>How good a design is: first by how little it misses, and then by how little it costs.</summary>
internal readonly record struct Standing(double Shortfall, double Cost)
{
    public bool Passes => Shortfall == 0;

    /// <summary>Sorts the best first.</summary>
    public (double, double) Rank => (Shortfall, Cost);

    public static Standing Of(IEnumerable<double> slacks, double cost) =>
        new(slacks.Sum(slack => Math.Max(0, -slack)), double.IsNaN(cost) ? double.PositiveInfinity : cost);

    /// <summary>Whether it is better than another by more than a share.</summary>
    public bool Beats(Standing other, double share = 0) =>
        Passes && other.Passes
            ? Cost < other.Cost - (share * Math.Abs(other.Cost))
            : Shortfall < other.Shortfall * (1 - share);
}
