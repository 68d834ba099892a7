using Nanowatt.Signals;

namespace Nanowatt.Circuits;

/// <summary>What low noise costs in charge and current.</summary>
internal static class NoiseCost
{
    /// <summary>
    /// The charge Q that a comparator's input pair must pass to resolve a noise of 2·n·Ut·√(q/Q); none if the noise is
    /// turned off.
    /// </summary>
    public static double DecisionCharge(double noise) =>
        noise > 0 ? Physics.ElectronCharge * Math.Pow(WeakInversion.PairVoltage / noise, 2) : 0;

    /// <summary>
    /// The input noise, in V/√Hz, of an amplifier with this supply current and noise efficiency factor.
    /// </summary>
    public static double AmplifierDensity(double current, double nef) =>
        nef * Math.Sqrt(2 * Math.PI * Physics.ThermalVoltage * Physics.KT / current);
}
