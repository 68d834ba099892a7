using Nanowatt.Processes;

namespace Nanowatt.Circuits;

/// <summary>A switch of an NMOS and a PMOS in parallel, each so many unit devices wide.</summary>
internal sealed record PassGate(Process Process, double Supply, double Units)
{
    // A wider switch would swamp its capacitor with its own capacitance and channel charge.
    private const double MostShare = 0.1;

    /// <summary>Its resistance at mid-supply, where both devices are weakest.</summary>
    public double Resistance => 1 / Conductance(Supply / 2, Supply / 2, Supply / 2);

    /// <summary>Both gates together.</summary>
    public double Capacitance => Units * Process.GateAt(Supply).Capacitance;

    public double Area => Process.LogicArea(Units);

    /// <summary>
    /// The narrowest that gives a capacitor this time constant at the slow corner, or else the widest.
    /// </summary>
    public static PassGate Size(Process process, double supply, double capacitor, double timeConstant)
    {
        var unit = new PassGate(process.Nominal, Math.Min(supply, process.Supply), 1);
        double resistance = Math.Max(
            (unit with { Process = process.Slow(Pvt.Coldest) }).Resistance,
            (unit with { Process = process.Slow(Pvt.Hottest) }).Resistance
        );
        double units = Math.Min(resistance * capacitor / timeConstant, MostShare * capacitor / unit.Capacitance);
        return new PassGate(process, unit.Supply, Math.Max(1, units));
    }

    /// <summary>Its resistance when it is off, with the signal at a share of the supply.</summary>
    public double OffResistance(double share) => 1 / Conductance(-share * Supply, (share - 1) * Supply, share * Supply);

    private double Conductance(double driveN, double driveP, double level) =>
        Units
        * (
            Process.Devices.Conductance(Polarity.N, driveN, level)
            + Process.Devices.Conductance(Polarity.P, driveP, Supply - level)
        );
}
