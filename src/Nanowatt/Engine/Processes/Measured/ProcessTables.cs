namespace Nanowatt.Processes.Measured;

/// <summary>All that a process file holds.</summary>
/// <param name="Name">As "sky130".</param>
/// <param name="Credit">Whose model cards were measured.</param>
/// <param name="Rules">Sizes, supplies, matching and capacitors.</param>
/// <param name="Cards">How a netlist loads the cards.</param>
/// <param name="Axes">The points of the tables.</param>
/// <param name="Corners">For each corner and each of <see cref="TableKeys"/>, a row for each temperature.</param>
internal sealed record ProcessTables(
    string Name,
    string Credit,
    DesignRules Rules,
    ModelCards Cards,
    Axes Axes,
    IReadOnlyDictionary<string, Dictionary<string, double[][]>> Corners
)
{
    public const int Format = 1;
}
