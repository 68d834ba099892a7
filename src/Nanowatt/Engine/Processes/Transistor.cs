namespace Nanowatt.Processes;

/// <summary>A sized transistor that carries a current in saturation.</summary>
internal sealed record Transistor(
    Process Process,
    Polarity Polarity,
    ChannelLength Channel,
    double Width,
    double Current
)
{
    private readonly OperatingPoint point = Process.Devices.Bias(Polarity, Channel, Current / Width);

    public double Length => Process.Rules.LengthOf(Channel);

    public double Gm => point.Efficiency * Current;

    /// <summary>gm/gds.</summary>
    public double Gain => point.Gain;

    public double GateVoltage => point.GateVoltage;

    /// <summary>The drain voltage that keeps it saturated: 2/(gm/ID), and four thermal voltages at least.</summary>
    public double Saturation => Math.Max(2 / point.Efficiency, 4 * Process.ThermalVoltage);

    public double Capacitance => point.Capacitance * Width;

    /// <summary>fT.</summary>
    public double TransitFrequency => Gm / (2 * Math.PI * Capacitance);

    /// <summary>White noise at the gate, in V²/Hz.</summary>
    public double WhiteNoise => 4 * Process.KT * point.NoiseFactor / Gm;

    /// <summary>1/f noise at the gate, in V²/Hz at 1 Hz.</summary>
    public double FlickerNoise => point.Flicker / Width;

    /// <summary>The standard deviation of the threshold difference of two such, by Pelgrom's law.</summary>
    public double Mismatch => Process.Rules.MatchingOf(Polarity) / Math.Sqrt(Width * Length);

    /// <summary>Its area with contacts and spacing: about three times the gate's.</summary>
    public double Area => 3 * Width * Length;

    /// <summary>The same device, with the same current, at another corner and temperature.</summary>
    public Transistor In(Process other) => new(other, Polarity, Channel, Width, Current);
}
