using Nanowatt.Processes.Measured;

namespace Nanowatt.Processes;

internal enum Polarity
{
    N,
    P,
}

/// <summary>The two channel lengths that a process is known at.</summary>
internal enum ChannelLength
{
    /// <summary>The least length, for logic, switches and speed.</summary>
    Short,

    /// <summary>The analog length, for gain, matching and low 1/f noise.</summary>
    Long,
}

/// <summary>A transistor in saturation at one current density: a row of a gm/ID table.</summary>
/// <param name="Efficiency">gm/ID, in 1/V.</param>
/// <param name="Gain">gm/gds.</param>
/// <param name="GateVoltage">The magnitude of Vgs.</param>
/// <param name="Capacitance">The gate's capacitance for each metre of width.</param>
/// <param name="NoiseFactor">γ in the drain's white noise, 4kT·γ·gm.</param>
/// <param name="Flicker">The gate's 1/f noise at 1 Hz, in V²/Hz, times the width in metres.</param>
internal readonly record struct OperatingPoint(
    double Efficiency,
    double Gain,
    double GateVoltage,
    double Capacitance,
    double NoiseFactor,
    double Flicker
);

/// <summary>
/// What is known of the transistors at one corner and temperature: tables from a simulator, or scaling laws.
/// Unit devices are those of the unit inverter. Every value is finite and positive for any argument.
/// </summary>
internal abstract class Devices
{
    /// <summary>
    /// The supply below which the reference comparator cannot latch, because one kind of device leaks more than the
    /// other drives; 0 if none is known. Below it the comparator's delay soars.
    /// </summary>
    public virtual double LeastLatchSupply => 0;

    /// <summary>The unit inverter at a supply.</summary>
    public abstract Gate GateAt(double supply);

    /// <summary>The reference comparator at a supply.</summary>
    public abstract Latch LatchAt(double supply);

    /// <summary>A unit device's conductance with no drain voltage, for magnitudes of Vgs and of body bias.</summary>
    public abstract double Conductance(Polarity polarity, double gateSource, double sourceBody);

    /// <summary>A unit device's drain current with its gate off and this voltage across it.</summary>
    public abstract double OffCurrent(Polarity polarity, double drainSource);

    /// <summary>A short device's threshold with no body bias, as a magnitude.</summary>
    public abstract double Threshold(Polarity polarity);

    /// <summary>The operating point at a drain current for each metre of width.</summary>
    public abstract OperatingPoint Bias(Polarity polarity, ChannelLength length, double density);

    /// <summary>The a of the flicker noise K/f^a, which meets the operating point's 1/f noise at 10 Hz.</summary>
    public virtual double FlickerExponent(Polarity polarity) => 1;

    /// <summary>How a long device's drain acts at any voltage; null if that is not known.</summary>
    public virtual DrainTable? DrainOf(Polarity polarity) => null;
}
