namespace Nanowatt.Formats.Spice;

/// <summary>One analysis of a circuit that is loaded once for many.</summary>
/// <param name="Point">What it finds, for errors: "the gate's delay at 1 V and 27 °C".</param>
/// <param name="Commands">Lines of ngspice's control language, which end in the analysis.</param>
/// <param name="Vectors">Real expressions to keep, with no spaces in them.</param>
internal sealed record Analysis(string Point, IReadOnlyList<string> Commands, params IReadOnlyList<string> Vectors);
