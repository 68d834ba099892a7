using Nanowatt.Chains;
using Nanowatt.Processes;
using Nanowatt.Signals;

namespace Nanowatt.Circuits;

/// <summary>What the current of a transistor that is off leaves possible in a slow analog circuit.</summary>
internal static class AnalogLeakage
{
    // Amperes through a small junction at 27 °C, and the degrees in which they double.
    private const double Junction = 1e-14;
    private const double Doubling = 10;

    // Leakage may take a twentieth of a bias current.
    private const double Margin = 20;

    /// <summary>The current of a unit PMOS of the highest threshold that is off, with its junction.</summary>
    public static double Current(Process process) =>
        process.With(process.Technology.Flavours[0]).Devices.OffCurrent(Polarity.P, 4 * process.ThermalVoltage)
        + (Junction * Math.Pow(2, (process.Temperature - Technology.RoomTemperature) / Doubling));

    /// <summary>The highest pseudo-resistor: two such devices in series, each kT/q over its leakage.</summary>
    public static double HighestResistance(Process process) => 2 * process.ThermalVoltage / Current(process);

    /// <summary>The least current that still biases a branch.</summary>
    public static double LeastBias(Process process) => Margin * Current(process);

    /// <summary>Checks that a branch's current stands clear of the leakage.</summary>
    public static void CheckBias(this BlockContext context, string what, double current)
    {
        double least = LeastBias(context.Process);
        if (current < least)
        {
            context.Violation(
                "leakage",
                $"{what} gets {Quantity.Format(current, "A")}, and needs {Quantity.Format(least, "A")} to stand "
                    + "clear of the leakage. Raise its current."
            );
        }
    }
}
