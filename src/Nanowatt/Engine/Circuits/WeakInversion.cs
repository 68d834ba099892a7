using Nanowatt.Signals;

namespace Nanowatt.Circuits;

/// <summary>Transistors below threshold, where a current buys the most transconductance.</summary>
internal static class WeakInversion
{
    /// <summary>The subthreshold slope factor n.</summary>
    public const double SlopeFactor = 1.4;

    /// <summary>
    /// 2·n·kT/q: a differential pair's tail current over its transconductance, and the input at which it starts to
    /// slew.
    /// </summary>
    public const double PairVoltage = 2 * SlopeFactor * Physics.ThermalVoltage;

    /// <summary>
    /// An amplifier's supply current over that of its main stage, for a gain in dB. One stage gives 40 dB, and each
    /// further 30 dB takes a boosting stage with a quarter of the current.
    /// </summary>
    public static double CurrentForGain(double gain) => 1 + (0.25 * Math.Max(0, gain - 40) / 30);

    /// <summary>The unity-gain frequency of a differential pair that drives a capacitor.</summary>
    public static double GainBandwidth(double tailCurrent, double capacitance) =>
        tailCurrent / PairVoltage / (2 * Math.PI * capacitance);
}
