using Nanowatt.Processes;

namespace Nanowatt.Circuits;

/// <summary>Reference StrongARM latches in parallel, with their inputs at half the supply.</summary>
/// <param name="Process">The process, in the latches' threshold flavour.</param>
/// <param name="Supply">Their supply.</param>
/// <param name="Count">How many; a fraction stands for wider devices.</param>
internal sealed record ComparatorBank(Process Process, double Supply, double Count)
{
    // The tail and the four reset switches, in unit inverters, with a third more for the buffer that drives them.
    private const double ClockGates = 10.0 / 3 * 4 / 3;

    // Amperes for each square of channel, in moderate inversion.
    private const double PairDensity = 1e-6;

    private readonly Latch latch = Process.Devices.LatchAt(Supply);
    private readonly Gate gate = Process.GateAt(Supply);

    /// <summary>
    /// The rms input noise. The pair integrates until the latch's nodes have fallen by a threshold, and a charge Q
    /// through it leaves a variance of 8kT·γ/(Q·gm/ID).
    /// </summary>
    public double Noise
    {
        get
        {
            var devices = Process.Devices;
            double fall = Math.Min(devices.Threshold(Polarity.N), Supply / 2);
            double charge = Count * latch.Energy / (Supply * Supply) * fall;
            var pair = devices.Bias(Polarity.N, ChannelLength.Short, PairDensity / Process.Rules.ShortLength);
            return Math.Sqrt(8 * Process.KT * pair.NoiseFactor / (charge * latch.Efficiency));
        }
    }

    /// <summary>The joules of one decision and its reset, with the clock's.</summary>
    public double Energy => Count * (latch.Energy + (ClockGates * gate.Energy));

    /// <summary>The capacitance of each input.</summary>
    public double InputCapacitance =>
        PairWidth / (Process.Rules.UnitWidthN + Process.Rules.UnitWidthP) * gate.Capacitance;

    /// <summary>The standard deviation of its offset, by Pelgrom's law.</summary>
    public double Offset => Process.Rules.MatchingN / Math.Sqrt(PairWidth * Process.Rules.ShortLength);

    /// <summary>Its width in unit inverters.</summary>
    public double Gates => Count * Latch.Gates;

    /// <summary>At rest the tail and the two output inverters leak.</summary>
    public double Leakage => 4 * Count * gate.Leakage;

    private double PairWidth => Count * Latch.PairUnits * Process.Rules.UnitWidthN;

    // Each stage of the clock's buffer drives four of its size.
    private double ClockDelay => Math.Log(Math.Max(1, Count * ClockGates), 4) * gate.Fo4Delay;

    /// <summary>The fewest latches with a noise at the nominal corner, in the flavour that leaks least.</summary>
    /// <param name="process">The process.</param>
    /// <param name="supply">The supply.</param>
    /// <param name="noise">The rms input noise; infinite for any.</param>
    /// <param name="volts">The least input that it must resolve.</param>
    /// <param name="seconds">The time that it has for that.</param>
    public static ComparatorBank Sized(Process process, double supply, double noise, double volts, double seconds)
    {
        ComparatorBank In(Process at) =>
            new(at, supply, Math.Max(1, Math.Pow(new ComparatorBank(at.Nominal, supply, 1).Noise / noise, 2)));

        return In(Logic.FlavourFor(process, slow => In(slow).DelayAt(volts) <= seconds));
    }

    /// <summary>From the clock's edge to a decision.</summary>
    public double DelayAt(double volts) => ClockDelay + latch.DelayAt(volts);

    /// <summary>The least input that it resolves in a time.</summary>
    public double Resolves(double seconds) => latch.Resolves(seconds - ClockDelay);
}
