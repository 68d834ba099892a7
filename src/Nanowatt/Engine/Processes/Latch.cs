namespace Nanowatt.Processes;

/// <summary>
/// The reference StrongARM comparator, with its inputs at half the supply. In unit devices of the least length it
/// has an NMOS tail of 2, an NMOS pair of 4 each, two cross-coupled unit inverters, four PMOS reset switches and a
/// unit inverter on each output. M of them in parallel take M times the energy, are as fast, and have 1/√M of the
/// noise.
/// </summary>
/// <param name="Energy">The joules of one decision and its reset, without those that drive its clock.</param>
/// <param name="Delay">From the clock to the inverter's output, for an input of <see cref="Overdrive"/>.</param>
/// <param name="TimeConstant">What each factor of e less at the input adds to the delay.</param>
/// <param name="Efficiency">The pair's gm/ID while it integrates.</param>
internal readonly record struct Latch(double Energy, double Delay, double TimeConstant, double Efficiency)
{
    /// <summary>Volts between the inputs at which the delay is known.</summary>
    public const double Overdrive = 10e-3;

    /// <summary>The unit devices in each half of the pair.</summary>
    public const double PairUnits = 4;

    /// <summary>Its transistors' width, in unit inverters.</summary>
    public const double Gates = 11;

    /// <summary>The delay for an input difference.</summary>
    public double DelayAt(double volts) => Delay + (TimeConstant * Math.Log(Overdrive / Math.Min(volts, Overdrive)));

    /// <summary>The least input that it resolves in a time. A smaller one leaves it metastable.</summary>
    public double Resolves(double seconds) => Overdrive * Math.Exp(Math.Min(50, (Delay - seconds) / TimeConstant));
}
