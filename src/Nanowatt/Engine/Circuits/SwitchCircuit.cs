using Nanowatt.Processes;

namespace Nanowatt.Circuits;

internal enum SwitchKind
{
    Nmos,
    Pmos,
    Complementary,

    /// <summary>An NMOS whose gate rides on its input, lifted by a capacitor that was charged to the supply.</summary>
    Bootstrapped,
}

/// <summary>A MOS switch of unit devices in parallel, with the inverters that drive its gate.</summary>
/// <param name="Process">The process, in the switch's threshold flavour.</param>
/// <param name="Kind">Its circuit.</param>
/// <param name="Supply">The swing of its gate, and the voltage of a PMOS's well.</param>
/// <param name="Units">Its width in unit devices.</param>
internal sealed record SwitchCircuit(Process Process, SwitchKind Kind, double Supply, double Units)
{
    /// <summary>The bootstrap's own transistors, in unit inverters.</summary>
    public const double BootstrapGates = 7;

    /// <summary>The bootstrap's capacitor over the gate node's, with which it shares its charge.</summary>
    public const double BoostRatio = 6;

    // What those put on the gate node and on the capacitor's plates, in unit inverters.
    private const double BootstrapLoad = 3;

    // A chain of inverters, each a quarter of the next, adds a third to what it drives.
    private const double Taper = 4.0 / 3;

    // Below threshold the slow corner conducts a hundred times less. Width makes up for this much, the supply for more.
    private const double MostMargin = 8;

    // A flavour is good enough if this many times the least width will do.
    private const double ModestWidth = 4;

    // Twice the Fermi potential.
    private const double SurfacePotential = 0.85;
    private const int Levels = 8;

    // Keeps the time constant of a switch that is far off finite.
    private const double LeastConductance = 1e-30;

    private readonly Gate gate = Process.GateAt(Supply);

    /// <summary>The capacitance of its gates.</summary>
    public double Capacitance => Width * gate.Capacitance;

    /// <summary>Its transistors and their drivers, in unit inverters.</summary>
    public double Gates => (Taper * Width) + (Kind == SwitchKind.Bootstrapped ? BootstrapGates * BootstrapSize : 0);

    /// <summary>Its own transistors, in unit inverters.</summary>
    public double Width => Units * ((HasN ? ShareN : 0) + (HasP ? 1 - ShareN : 0));

    /// <summary>The width of each of the bootstrap's transistors, in unit devices.</summary>
    public double BootstrapSize => Math.Max(1, Width / 16);

    /// <summary>The capacitor that lifts a bootstrapped gate.</summary>
    public double BoostCapacitance =>
        Kind == SwitchKind.Bootstrapped
            ? BoostRatio * (Capacitance + (BootstrapLoad * BootstrapSize * gate.Capacitance))
            : 0;

    /// <summary>The joules to close and open it. A bootstrapped gate rises half a supply further, on average.</summary>
    public double Energy => (Gates * gate.Energy) + (BoostCapacitance / BoostRatio * Supply * Supply / 2);

    /// <summary>The current of its drivers at rest.</summary>
    public double Leakage => (Gates - Width) * gate.Leakage;

    /// <summary>The delay of the inverters that drive it.</summary>
    public double DriveDelay => Math.Log(Math.Max(1, Width), 4) * gate.Fo4Delay;

    private double ShareN => Process.Rules.UnitWidthN / (Process.Rules.UnitWidthN + Process.Rules.UnitWidthP);

    private bool HasN => Kind != SwitchKind.Pmos;

    private bool HasP => Kind is SwitchKind.Pmos or SwitchKind.Complementary;

    // The rise of a threshold with the root of its body bias: the gate voltage that restores the conductance.
    private double BodyEffect => field > 0 ? field : field = FindBodyEffect();

    /// <summary>
    /// The narrowest switch that charges a load with a time constant at the slow corner, at any level between two. It
    /// stops growing where its own capacitance equals the load. It grows to <c>readyUnits</c> before it takes a lower
    /// threshold.
    /// </summary>
    public static SwitchCircuit Sized(
        Process process,
        SwitchKind kind,
        double supply,
        (double Low, double High) levels,
        double load,
        double timeConstant,
        double leastUnits = 1,
        double readyUnits = 0
    )
    {
        double Conductance(Process at) => new SwitchCircuit(at, kind, supply, 1).Conductances(levels).Least;

        double modest = Math.Max(ModestWidth * leastUnits, readyUnits);
        var flavour = Logic.FlavourFor(process, slow => modest * Conductance(slow) * timeConstant >= load);
        double slowest = new SwitchCircuit(flavour, kind, supply, 1).SlowestConductance(levels);
        double conductance = Math.Max(slowest, Conductance(flavour.Nominal) / MostMargin);
        double own = new SwitchCircuit(flavour.Nominal, kind, supply, 1).Capacitance / 2;
        return new(
            flavour,
            kind,
            supply,
            Math.Max(leastUnits, load / Math.Max(own, (timeConstant * conductance) - own))
        );
    }

    /// <summary>Its conductance when it is on, with both ends at a level.</summary>
    public double Conductance(double level)
    {
        var devices = Process.Devices;
        double n = HasN ? devices.Conductance(Polarity.N, GateSource(level), level) : 0;
        double p = HasP ? devices.Conductance(Polarity.P, level, Supply - level) : 0;
        return Units * Math.Max(LeastConductance, n + p);
    }

    /// <summary>The least and the most that it conducts between two levels.</summary>
    public (double Least, double Most) Conductances((double Low, double High) levels)
    {
        double least = Conductance(levels.Low);
        double most = least;
        for (int i = 1; i <= Levels && levels.High > levels.Low; i++)
        {
            double conductance = Conductance(double.Lerp(levels.Low, levels.High, (double)i / Levels));
            (least, most) = (Math.Min(least, conductance), Math.Max(most, conductance));
        }

        return (least, most);
    }

    /// <summary>The least that it conducts between two levels at the slow corner, cold or hot.</summary>
    public double SlowestConductance((double Low, double High) levels)
    {
        string slow = Logic.SlowCorner(Process.Technology);
        return Math.Min(
            At(slow, Pvt.Coldest).Conductances(levels).Least,
            At(slow, Pvt.Hottest).Conductances(levels).Least
        );
    }

    /// <summary>The same switch at another corner and temperature.</summary>
    public SwitchCircuit At(string corner, double celsius)
    {
        var technology = Process.Technology;
        var threshold = technology.Flavours.First(known => Process.With(known) == Process);
        return new(technology.At(corner, celsius, threshold), Kind, Supply, Units);
    }

    /// <summary>The time constant with which a conductance of its own charges a load, and half of itself.</summary>
    public double TimeConstant(double load, double conductance) => (load + (Capacitance / 2)) / conductance;

    /// <summary>
    /// The electrons less the holes in its channels, in coulombs: C·(Vgs - Vth), with the body effect.
    /// </summary>
    public double ChannelCharge(double level)
    {
        double Overdrive(Polarity polarity, double gateSource, double sourceBody) =>
            Math.Max(0, gateSource - Process.Devices.Threshold(polarity) - (BodyEffect * BodyRoot(sourceBody)));

        double n = HasN ? ShareN * Overdrive(Polarity.N, GateSource(level), level) : 0;
        double p = HasP ? (1 - ShareN) * Overdrive(Polarity.P, level, Supply - level) : 0;
        return Units * gate.Capacitance * (n - p);
    }

    /// <summary>
    /// Its current when it is off, as a mean over the input's levels. It leaks in full only near a rail: further in,
    /// its gate lies beyond its source.
    /// </summary>
    public double OffCurrent((double Low, double High) levels)
    {
        double slope = Process.PairVoltage / 2;
        double span = (levels.High - levels.Low) / slope;
        double Mean(Polarity polarity, double fromRail) =>
            Process.Devices.OffCurrent(polarity, Supply / 2) * Math.Exp(-Math.Max(0, fromRail) / slope);

        double n = HasN ? Mean(Polarity.N, levels.Low) : 0;
        double p = HasP ? Mean(Polarity.P, Supply - levels.High) : 0;
        return Units * (n + p) * (1 - Math.Exp(-span)) / span;
    }

    /// <summary>The share by which the off-currents of two such differ, from the spread of their thresholds.</summary>
    public double OffMismatch()
    {
        var rules = Process.Rules;
        double spread = rules.MatchingN / Math.Sqrt(Units * rules.UnitWidthN * rules.ShortLength);
        return Math.Min(1, spread / (Process.PairVoltage / 2));
    }

    private static double BodyRoot(double sourceBody) =>
        Math.Sqrt(SurfacePotential + Math.Max(0, sourceBody)) - Math.Sqrt(SurfacePotential);

    private double GateSource(double level) =>
        Kind == SwitchKind.Bootstrapped ? ((BoostRatio * Supply) - level) / (BoostRatio + 1) : Supply - level;

    private double FindBodyEffect()
    {
        const double Bias = 0.5;
        var devices = Process.Devices;
        double threshold = devices.Threshold(Polarity.N);
        double wanted = devices.Conductance(Polarity.N, threshold, 0);
        (double low, double high) = (0, 1);
        for (int step = 0; step < 16; step++)
        {
            double middle = (low + high) / 2;
            bool enough = devices.Conductance(Polarity.N, threshold + middle, Bias) >= wanted;
            (low, high) = enough ? (low, middle) : (middle, high);
        }

        return high / BodyRoot(Bias);
    }
}
