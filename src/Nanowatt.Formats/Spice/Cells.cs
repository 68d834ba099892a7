using Nanowatt.Processes;

namespace Nanowatt.Formats.Spice;

/// <summary>The circuits that a process's figures are of, as subcircuits.</summary>
internal static class Cells
{
    /// <summary>The unit devices in the comparator's tail.</summary>
    public const int TailUnits = 2;

    /// <summary>Defines <c>inverter in out vdd vss</c>, the unit of <see cref="Gate"/>.</summary>
    public static Netlist DefineInverter(this Netlist netlist) =>
        netlist
            .AddText(".subckt inverter in out vdd vss")
            .Transistor("n", Polarity.N, "out in vss vss")
            .Transistor("p", Polarity.P, "out in vdd vdd")
            .AddText(".ends");

    /// <summary>
    /// Defines <c>strongarm inp inn clk outp outn vdd vss</c>, the comparator of <see cref="Latch"/>, which needs
    /// the inverter. Both outputs are low while the clock is; then that of the higher input rises.
    /// </summary>
    public static Netlist DefineStrongArm(this Netlist netlist)
    {
        netlist
            .AddText(".subckt strongarm inp inn clk outp outn vdd vss")
            .Transistor("tail", Polarity.N, "tail clk vss vss", TailUnits);
        foreach (var (side, other) in new[] { ('p', 'n'), ('n', 'p') })
        {
            netlist
                .Transistor($"pair{side}", Polarity.N, $"drain{side} in{side} tail vss", (int)Latch.PairUnits)
                .Transistor($"down{side}", Polarity.N, $"latch{side} latch{other} drain{side} vss")
                .Transistor($"up{side}", Polarity.P, $"latch{side} latch{other} vdd vdd")
                .Transistor($"resetdrain{side}", Polarity.P, $"drain{side} clk vdd vdd")
                .Transistor($"resetlatch{side}", Polarity.P, $"latch{side} clk vdd vdd")
                .Add($"xout{side} latch{side} out{side} vdd vss inverter");
        }

        return netlist.AddText(".ends");
    }
}
