using Nanowatt.Processes;

namespace Nanowatt.Circuits;

/// <summary>Reference StrongARM latches in parallel, with their inputs at half the supply.</summary>
/// <param name="Process">The process, in the latches' threshold flavour.</param>
/// <param name="Supply">Their supply.</param>
/// <param name="Count">How many; a fraction stands for wider devices.</param>
internal sealed record ComparatorBank(Process Process, double Supply, double Count)
{
    /// <summary>The tail and the four reset switches of one latch, in unit inverters.</summary>
    public const double ClockLoad = 10.0 / 3;

    // The buffer that drives them is a third of that.
    private const double ClockBuffer = ClockLoad / 3;

    // Amperes for each square of channel, in moderate inversion.
    private const double PairDensity = 1e-6;

    // The same, deep in weak inversion.
    private const double RestingDensity = 1e-10;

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
    public double Energy =>
        Count * (latch.Energy + (ClockLoad * gate.Capacitance * Supply * Supply) + (ClockBuffer * gate.Energy));

    /// <summary>The capacitance of each input.</summary>
    public double InputCapacitance =>
        PairWidth / (Process.Rules.UnitWidthN + Process.Rules.UnitWidthP) * gate.Capacitance;

    /// <summary>The same while it is reset, when the pair has no channel.</summary>
    public double RestingCapacitance =>
        PairWidth
        * Process.Devices.Bias(Polarity.N, ChannelLength.Short, RestingDensity / Process.Rules.ShortLength).Capacitance;

    /// <summary>The standard deviation of its offset, by Pelgrom's law.</summary>
    public double Offset => Process.Rules.MatchingN / Math.Sqrt(PairWidth * Process.Rules.ShortLength);

    /// <summary>Its width in unit inverters.</summary>
    public double Gates => Count * Latch.Gates;

    /// <summary>
    /// In reset two PMOS leak, and the tail at a low voltage, as one NMOS. Once it has decided, five PMOS and two NMOS.
    /// </summary>
    public double Leakage => Count * ((3.5 * Off(Polarity.P)) + (1.5 * Off(Polarity.N)) + (ClockBuffer * gate.Leakage));

    private double PairWidth => Count * Latch.PairUnits * Process.Rules.UnitWidthN;

    // Each stage of the clock's buffer drives four of its size.
    private double ClockDelay => Math.Log(Math.Max(1, Count * (ClockLoad + ClockBuffer)), 4) * gate.Fo4Delay;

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

    /// <summary>The mean current that the pair draws through each input, as its source and drain fall.</summary>
    public double KickCurrent => InputCapacitance * Supply / 2 / latch.Delay;

    /// <summary>The same latches at another corner and temperature.</summary>
    public ComparatorBank At(string corner, double celsius)
    {
        var technology = Process.Technology;
        var threshold = technology.Flavours.First(known => Process.With(known) == Process);
        return new(technology.At(corner, celsius, threshold), Supply, Count);
    }

    /// <summary>From the clock's edge to a decision.</summary>
    public double DelayAt(double volts) => ClockDelay + latch.DelayAt(volts);

    /// <summary>The least input that it resolves in a time.</summary>
    public double Resolves(double seconds) => latch.Resolves(seconds - ClockDelay);

    private double Off(Polarity polarity) => Process.Devices.OffCurrent(polarity, Supply);
}
