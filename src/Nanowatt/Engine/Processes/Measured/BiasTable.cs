namespace Nanowatt.Processes.Measured;

/// <summary>The gm/ID table of one device.</summary>
internal sealed class BiasTable
{
    // A device that is hot or fast can need a negative Vgs for a small current; its source then rises instead.
    private const double LeastGateVoltage = 0.025;

    // A density is read no further than this factor above the table.
    private const double Reach = 1e3;

    private readonly double densest;
    private readonly Spline efficiency;
    private readonly Spline gain;
    private readonly Spline gateVoltage;
    private readonly Spline capacitance;
    private readonly Spline noiseFactor;
    private readonly Spline flicker;

    /// <param name="densities">Amperes for each square of channel.</param>
    /// <param name="row">A figure at each: volts, or else logarithms.</param>
    public BiasTable(double[] densities, Func<string, double[]> row)
    {
        double[] logs = Array.ConvertAll(densities, Math.Log);
        densest = Reach * densities[^1];
        efficiency = new Spline(logs, row(TableKeys.Efficiency));
        gain = new Spline(logs, row(TableKeys.Gain));
        gateVoltage = new Spline(logs, row(TableKeys.GateVoltage));
        capacitance = new Spline(logs, row(TableKeys.Capacitance));
        noiseFactor = new Spline(logs, row(TableKeys.NoiseFactor));
        flicker = new Spline(logs, row(TableKeys.Flicker));
    }

    /// <summary>Below the table only Vgs moves, as in weak inversion. Above it, gm/ID goes on falling.</summary>
    public OperatingPoint At(double perSquare)
    {
        double at = Math.Log(Math.Clamp(perSquare, double.Epsilon, densest));
        return new OperatingPoint(
            Efficiency: MeasuredDevices.FromLog(efficiency.ExtendedAbove(at)),
            Gain: MeasuredDevices.FromLog(gain.Held(at)),
            GateVoltage: Math.Max(LeastGateVoltage, gateVoltage.Extended(at)),
            Capacitance: MeasuredDevices.FromLog(capacitance.Held(at)),
            NoiseFactor: MeasuredDevices.FromLog(noiseFactor.Held(at)),
            Flicker: MeasuredDevices.FromLog(flicker.Held(at))
        );
    }
}
