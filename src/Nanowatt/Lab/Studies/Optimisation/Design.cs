using Nanowatt.Chains;

namespace Nanowatt.Studies.Optimisation;

/// <summary>
/// One point of the grid, and what its dies have shown so far. The cost is the first of each die's figures.
/// </summary>
internal sealed class Design(int[] levels, Chain chain)
{
    public int[] Levels => levels;

    public Chain Chain => chain;

    /// <summary>The figures of the dies run so far, in the order of their seeds.</summary>
    public List<double[]> Dies { get; } = [];

    /// <summary>The figures of the fresh dies that were run to confirm it.</summary>
    public List<double[]> FreshDies { get; } = [];

    /// <summary>The first die's warnings, or why the design cannot be built.</summary>
    public IReadOnlyList<string> Warnings { get; set; } = [];

    public int Failures { get; set; }

    /// <summary>Whether too many dies failed, in the search or among the fresh ones.</summary>
    public bool IsRejected { get; set; }

    /// <summary>The first die's cost, by which designs are ranked.</summary>
    public double Cost => Dies[0][0];
}
