using Nanowatt.Circuits;
using Nanowatt.Processes;

namespace Nanowatt.Blocks.Converters.Sar;

/// <summary>
/// The latch draws a current through its inputs as it decides. That flows through the switches under the plates, which
/// are NMOS on one side where they are PMOS on the other, and so becomes an offset that depends on the code.
/// </summary>
/// <param name="Comparator">The latches; null if a preamplifier shields the array from them.</param>
/// <param name="Step">The volts of one code.</param>
internal sealed record Kickback(ComparatorBank? Comparator, double Step)
{
    /// <summary>The width of a rail's widest switch that keeps the offset under a step, in unit devices.</summary>
    /// <param name="circuit">A switch of that rail.</param>
    /// <param name="level">The rail's voltage.</param>
    /// <param name="load">The capacitor that it drives.</param>
    public double Units(SwitchCircuit circuit, double level, double load)
    {
        if (Comparator is null)
        {
            return 0;
        }

        double UnitsAt(string corner, double celsius)
        {
            var latches = Comparator.At(corner, celsius);
            var unit = circuit.At(corner, celsius) with { Units = 1 };
            // The two sides' resistances differ by half at most.
            double wanted = latches.KickCurrent / 2 / Step;

            // Switches much faster than a gate would cost more than the array.
            double most = load / (unit.Process.GateAt(unit.Supply).Fo4Delay / 2);
            return Math.Min(Math.Min(wanted, most) / unit.Conductance(level), load / (4 * unit.Capacitance));
        }

        bool hasFast = circuit.Process.Technology.Corners.Contains("ff");
        double typical = UnitsAt(Technology.Typical, Technology.RoomTemperature);
        return hasFast ? Math.Max(typical, UnitsAt("ff", Pvt.Hottest)) : typical;
    }
}
