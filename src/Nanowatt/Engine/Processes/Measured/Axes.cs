namespace Nanowatt.Processes.Measured;

/// <summary>The points at which a process was measured, each in rising order.</summary>
/// <param name="Temperatures">In °C.</param>
/// <param name="Supplies">Of the gate, the comparator and the devices that are off.</param>
/// <param name="GateVoltages">Magnitudes of a switch's Vgs.</param>
/// <param name="BodyVoltages">Magnitudes of a switch's body bias.</param>
/// <param name="Densities">Drain currents for each square of channel, ID·L/W.</param>
internal sealed record Axes(
    double[] Temperatures,
    double[] Supplies,
    double[] GateVoltages,
    double[] BodyVoltages,
    double[] Densities
);
