using Nanowatt.Circuits;

namespace Nanowatt.Blocks.Converters.Sar;

/// <summary>
/// What a finished chip takes beyond its bare netlist. The model's only fitted constant is here. The benchmark
/// `survey-fit` fits it to the plain SARs of the ISSCC survey, all together.
/// </summary>
/// <param name="Wiring">The energy of laid-out logic and switches over that of their transistors.</param>
/// <param name="Haste">
/// How everything grows as the clock nears the speed of the process, for stronger gates, buffers and margins: by this
/// many times the share of a clock period that one FO4 delay takes.
/// </param>
internal sealed record SarLayout(double Wiring, double Haste)
{
    public static SarLayout Fitted { get; } =
        new(
            Wiring: Logic.Wiring, // assumed, as for all logic
            Haste: 250 // fitted
        );

    /// <summary>The joules that it adds to a conversion.</summary>
    /// <param name="gates">The bare energy of logic and switches.</param>
    /// <param name="rest">That of the comparator and the array, whose wires count towards their capacitance.</param>
    /// <param name="pace">An FO4 delay at the process's own supply, over the clock period.</param>
    public double Overhead(double gates, double rest, double pace) =>
        (((Wiring * gates) + rest) * (1 + (Haste * pace))) - gates - rest;
}
