using Nanowatt.Signals;

namespace Nanowatt.Processes.Generic;

/// <summary>
/// A transistor by the EKV interpolation: I = Is·q²/(1 + λ·q) with q = ln(1 + exp((Vgs - Vth)/2nUt)), which is
/// exponential below threshold and square above. λ stands for velocity saturation and the vertical field.
/// </summary>
internal sealed class EkvModel
{
    /// <summary>Overlap and fringe capacitance of the gate, source and drain together, in F/m.</summary>
    private const double Overlap = 0.6e-9;

    /// <summary>The Early voltage for each metre of channel.</summary>
    private const double EarlyField = 4e7;
    private const double OxidePermittivity = 3.45e-11;
    private const double SlopeFactor = 1.35;
    private const double SaturationVelocity = 2e5;
    private const double FieldDegradation = 0.25;
    private const double BodyEffect = 0.45;
    private const double SurfacePotential = 0.85;

    private readonly double shortLength;
    private readonly double thermal;
    private readonly double mobility;
    private readonly double oxide;
    private readonly double dibl;
    private readonly double bodyFactor;
    private readonly double flicker;

    /// <param name="node">The process.</param>
    /// <param name="polarity">The device.</param>
    /// <param name="speed">Its letter in the corner's name: t, s or f.</param>
    /// <param name="kelvin">The temperature.</param>
    /// <param name="flavour">The threshold option.</param>
    public EkvModel(GenericNode node, Polarity polarity, char speed, double kelvin, Flavour flavour)
    {
        int slow = speed switch
        {
            's' => 1,
            'f' => -1,
            _ => 0,
        };
        double scale = node.Nanometres / 180.0;
        double electrons = 0.032 * Math.Pow(scale, 0.3) * Math.Pow(kelvin / 300, -1.5) * (1 - (0.06 * slow));
        shortLength = node.Rules.ShortLength;
        thermal = Physics.Boltzmann * kelvin / Physics.ElectronCharge;
        mobility = polarity == Polarity.N ? electrons : electrons / 3.5;
        oxide = OxidePermittivity / node.Oxide;
        dibl = 0.04 * Math.Pow(scale, -0.6);
        bodyFactor = BodyEffect * Math.Sqrt(scale);
        flicker = (polarity == Polarity.N ? 1e-24 : 0.3e-24) / oxide;
        Width = node.Rules.UnitWidthOf(polarity);
        Threshold = 0.38 + (0.08 * scale) + (0.1 * (int)flavour) + (0.04 * slow) - (1e-3 * (kelvin - 300));
    }

    public double Threshold { get; }

    /// <summary>The unit device's width.</summary>
    public double Width { get; }

    /// <summary>The unit device's gate capacitance when it is on.</summary>
    public double GateCapacitance => Width * ((oxide * shortLength) + Overlap);

    /// <summary>The unit device's drain current.</summary>
    public double Current(double gateSource, double drainSource)
    {
        double q = Charge(gateSource - Threshold + (dibl * drainSource));
        double saturated = Width * SpecificDensity(shortLength) * q * q / (1 + (Degradation(shortLength) * q));
        return saturated * (1 - Math.Exp(-drainSource / thermal));
    }

    /// <summary>The unit device's conductance with no drain voltage.</summary>
    public double Conductance(double gateSource, double sourceBody)
    {
        double body =
            bodyFactor * (Math.Sqrt(SurfacePotential + Math.Max(0, sourceBody)) - Math.Sqrt(SurfacePotential));
        double q = Charge(gateSource - Threshold - body);
        double field = 1 + (FieldDegradation * 2 * SlopeFactor * thermal * q);
        double inverted = q < 1e-8 ? q : 1 - Math.Exp(-q);
        return Width * SpecificDensity(shortLength) / thermal * q * inverted / field;
    }

    public OperatingPoint Bias(double length, double density)
    {
        double inversion = Math.Max(1e-12, density / SpecificDensity(length));
        double lambda = Degradation(length);
        double q = ((lambda * inversion) + Math.Sqrt(Math.Pow(lambda * inversion, 2) + (4 * inversion))) / 2;

        // The share of the channel that is inverted: 0 far below threshold and 1 far above.
        double inverted = 1 - Math.Exp(-q);
        double efficiency = inverted / (2 * SlopeFactor * thermal) * ((2 / q) - (lambda / (1 + (lambda * q))));

        // The drain lowers the barrier, which caps the gain at any current, and shortens the channel.
        double feedback = (dibl * shortLength / length) + (1 / (efficiency * EarlyField * length));
        double depleted = (SlopeFactor - 1) / SlopeFactor;
        return new OperatingPoint(
            Efficiency: efficiency,
            Gain: 1 / feedback,
            GateVoltage: Math.Max(thermal, Threshold + (2 * SlopeFactor * thermal * (q + Math.Log(inverted)))),
            Capacitance: (oxide * length * double.Lerp(depleted, 0.75, inverted)) + Overlap,
            NoiseFactor: SlopeFactor * double.Lerp(0.5, 2.0 / 3, inverted),
            Flicker: flicker / length
        );
    }

    private double SpecificDensity(double length) => 2 * SlopeFactor * mobility * oxide * thermal * thermal / length;

    private double Degradation(double length) =>
        2 * thermal * ((mobility / (SaturationVelocity * length)) + (FieldDegradation * SlopeFactor));

    private double Charge(double overdrive)
    {
        double x = Math.Max(-100, overdrive / (2 * SlopeFactor * thermal));
        return x < -15 ? Math.Exp(x) : Math.Max(0, x) + Math.Log(1 + Math.Exp(-Math.Abs(x)));
    }
}
