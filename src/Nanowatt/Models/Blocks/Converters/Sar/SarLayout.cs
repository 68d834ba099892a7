namespace Nanowatt.Blocks.Converters.Sar;

/// <summary>
/// What a finished chip takes beyond its bare netlist. These are the model's only fitted constants. They are fitted to
/// the plain SARs of the ISSCC survey, all together, by the benchmark `survey`.
/// </summary>
/// <param name="Wiring">The energy of laid-out logic and switches over that of their transistors.</param>
/// <param name="Comparator">The same for the comparator, with its wires and its offset trim.</param>
/// <param name="Haste">
/// How everything grows as the clock nears the speed of the process, for stronger gates, buffers and margins: by this
/// many times the share of a clock period that one FO4 delay takes.
/// </param>
internal sealed record SarLayout(double Wiring, double Comparator, double Haste)
{
    public static SarLayout Fitted { get; } =
        new(
            Wiring: 2, // fitted
            Comparator: 1.5, // fitted
            Haste: 150 // fitted
        );

    /// <summary>The joules that it adds to a conversion.</summary>
    /// <param name="gates">The bare energy of logic and switches.</param>
    /// <param name="comparator">That of the comparator.</param>
    /// <param name="array">That of the array.</param>
    /// <param name="pace">An FO4 delay at the process's own supply, over the clock period.</param>
    public double Overhead(double gates, double comparator, double array, double pace) =>
        (((Wiring * gates) + (Comparator * comparator) + array) * (1 + (Haste * pace))) - gates - comparator - array;
}
