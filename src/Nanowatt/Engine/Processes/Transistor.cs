using Nanowatt.Processes.Measured;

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

    /// <summary>Cgd, which is part of <see cref="Capacitance"/>.</summary>
    public double DrainToGate => (Drain?.ToGate ?? 0) * Width;

    /// <summary>The rest of the drain's capacitance.</summary>
    public double DrainToBody => (Drain?.ToBody ?? 0) * Width;

    private DrainTable? Drain => Channel == ChannelLength.Long ? Process.Devices.DrainOf(Polarity) : null;

    private double PerSquare => Current * Length / Width;

    /// <summary>Flicker noise at the gate, in V²/Hz. At 10 Hz it is that of <see cref="FlickerNoise"/>.</summary>
    public double FlickerAt(double frequency) =>
        FlickerNoise / 10 * Math.Pow(10 / frequency, Process.Devices.FlickerExponent(Polarity));

    /// <summary>gds at a magnitude of Vds.</summary>
    public double ConductanceAt(double drain) => Drain?.Modulation(PerSquare, drain) * Current ?? Gm / Gain;

    /// <summary>Its current as a mirror's output at a magnitude of Vds, over that of the mirror's diode.</summary>
    public double MirrorRatio(double drain) => Drain?.Growth(PerSquare, GateVoltage, drain) ?? 1;

    /// <summary>The same device with another current.</summary>
    public Transistor Carrying(double current) => new(Process, Polarity, Channel, Width, current);

    /// <summary>The same device, with the same current, at another corner and temperature.</summary>
    public Transistor In(Process other) => new(other, Polarity, Channel, Width, Current);
}
