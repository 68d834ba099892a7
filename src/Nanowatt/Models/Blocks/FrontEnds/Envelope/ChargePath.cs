using Nanowatt.Signals;

namespace Nanowatt.Blocks.FrontEnds.Envelope;

/// <summary>
/// One polarity's capacitors: a holding one, a sampling one at work, and its twin at the converter. Voltages are from
/// the common mode.
/// </summary>
internal struct ChargePath
{
    private readonly double hold;
    private readonly double retained;
    private (double Farads, double Volts) working;
    private (double Farads, double Volts) resting;
    private double share;

    public ChargePath(EnvelopeParameters parameters, NoiseStream die)
    {
        double Drawn(double farads, int index) =>
            farads * (1 + (die.Normal(index) * parameters.Matching / Math.Sqrt(farads / 1e-15)));
        hold = Drawn(parameters.HoldCapacitance, 0);
        working.Farads = Drawn(parameters.SamplingCapacitance, 1);
        resting.Farads = Drawn(parameters.SamplingCapacitance, 2);
        ;
        retained = Math.Exp(-1 / (parameters.Clock * parameters.LeakageResistance * (hold + working.Farads)));
        share = working.Farads / (working.Farads + hold);
    }

    /// <summary>The holding capacitor's voltage.</summary>
    public double Held { get; private set; }

    /// <summary>
    /// Charges the sampling capacitor. The sharing switch left a noise charge on the holding capacitor when it opened,
    /// and its opposite on the sampling one; only now that the latter is overwritten does the former last.
    /// </summary>
    public void Take(double volts, double noiseCharge)
    {
        working.Volts = volts;
        Held += noiseCharge * (1 / hold);
    }

    /// <summary>Joins the two capacitors, after a cycle's leakage.</summary>
    public void Share()
    {
        Held = retained * (Held + (share * (working.Volts - Held)));
        working.Volts = Held;
    }

    /// <summary>
    /// Gives the working capacitor to the converter, and takes back the other with the sample that it still holds.
    /// </summary>
    public double HandOver()
    {
        (working, resting) = (resting, working);
        share = working.Farads / (working.Farads + hold);
        return resting.Volts;
    }
}
