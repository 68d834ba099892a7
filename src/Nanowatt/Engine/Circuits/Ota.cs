using Nanowatt.Processes;

namespace Nanowatt.Circuits;

/// <summary>
/// A transconductance amplifier: a PMOS pair under a tail source, on an NMOS mirror. Each transistor is sized at the
/// nominal corner, and every figure is that of the run's corner.
/// </summary>
internal sealed record Ota(Transistor Pair, Transistor Load, Transistor Tail)
{
    // Shares of the highest gm/ID: the pair at the edge of weak inversion, and the sources well into strong
    // inversion, where they add less noise and match better.
    private const double PairShare = 0.85;
    private const double SourceShare = 0.5;
    private const double LeastShare = 0.2;

    // The pair's width over the tail's, at most. Where gm/ID creeps up over decades, more buys mainly capacitance.
    private const double Widest = 32;

    public double Current => Tail.Current;

    public double Gm => Pair.Gm;

    /// <summary>The gain at DC of this one stage.</summary>
    public double Gain => Gm / ((Pair.Gm / Pair.Gain) + (Load.Gm / Load.Gain));

    /// <summary>White noise at the input, in V²/Hz.</summary>
    public double WhiteNoise => 2 * (Pair.WhiteNoise + (LoadWeight * Load.WhiteNoise));

    /// <summary>
    /// 1/f noise at the input, in V²/Hz at 1 Hz. It is mostly the small mirror's, and is right about 10 Hz.
    /// </summary>
    public double FlickerNoise => 2 * (Pair.FlickerNoise + (LoadWeight * Load.FlickerNoise));

    /// <summary>The standard deviation of the input offset.</summary>
    public double Offset => Math.Sqrt((Pair.Mismatch * Pair.Mismatch) + (LoadWeight * Load.Mismatch * Load.Mismatch));

    /// <summary><see cref="FlickerNoise"/> with the mirror drawn as large as the pair, at the same W/L.</summary>
    public double QuietFlickerNoise => 2 * (Pair.FlickerNoise + (LargeLoadWeight * Load.FlickerNoise));

    /// <summary><see cref="Offset"/> with such a mirror.</summary>
    public double QuietOffset => double.Hypot(Pair.Mismatch, Math.Sqrt(LargeLoadWeight) * Load.Mismatch);

    /// <summary>
    /// As a ratio: the common mode moves the tail's current, and an offset turns that into a difference.
    /// </summary>
    public double Cmrr => 2 * Gm * Tail.Gain / Tail.Gm / (Offset * Gm / Pair.Current);

    /// <summary>The input at which the pair has steered all its current, and starts to slew.</summary>
    public double LinearRange => Current / Gm;

    /// <summary>The supply that keeps tail, pair and mirror saturated, with the input at its best level.</summary>
    public double LeastSupply => Tail.Saturation + Math.Max(Pair.GateVoltage, Pair.Saturation + Load.GateVoltage);

    public double Area => (2 * Pair.Area) + (2 * Load.Area) + Tail.Area;

    private double LoadWeight => Math.Pow(Load.Gm / Pair.Gm, 2);

    private double LargeLoadWeight => LoadWeight * Math.Min(1, Load.Area / Pair.Area);

    /// <summary>
    /// Sizes it for a tail current. The pair is as deep in weak inversion as leaves it an fT of
    /// <paramref name="transit"/>, with long channels if they are fast enough.
    /// </summary>
    public static Ota Size(Process process, double current, double transit = 0)
    {
        bool FastEnough(Transistor pair) => pair.In(process.Nominal).TransitFrequency >= transit;

        var tail = process.Size(Polarity.P, ChannelLength.Long, current, SourceShare);
        var pair = process.Size(Polarity.P, ChannelLength.Long, current / 2, PairShare);
        pair = new Transistor(
            process,
            pair.Polarity,
            pair.Channel,
            Math.Min(pair.Width, Widest * tail.Width),
            pair.Current
        );
        for (double share = PairShare; share > LeastShare && !FastEnough(pair); share *= 0.95)
        {
            pair = process.Size(Polarity.P, ChannelLength.Short, current / 2, share);
        }

        return new Ota(pair, process.Size(Polarity.N, pair.Channel, current / 2, SourceShare), tail);
    }

    /// <summary>The same in whole unit fingers, if the process is known from measurements of those.</summary>
    public Ota InFingers()
    {
        static Transistor Drawn(Transistor device)
        {
            double unit = device.Process.Rules.UnitWidthOf(device.Polarity);
            double width = unit * Math.Max(1, Math.Round(device.Width / unit));
            return new Transistor(device.Process, device.Polarity, device.Channel, width, device.Current);
        }

        return Pair.Process.Technology.IsEstimate ? this : new Ota(Drawn(Pair), Drawn(Load), Drawn(Tail));
    }

    /// <summary>Flicker noise at the input, in V²/Hz, with each device's own slope.</summary>
    public double FlickerAt(double frequency) =>
        2 * (Pair.FlickerAt(frequency) + (LoadWeight * Load.FlickerAt(frequency)));

    /// <summary>
    /// With the gates and the output at a level. Neither mirror has its diode's drain voltage, so the currents stray.
    /// The pair and the load are then those of the output's branch, which sets gm.
    /// </summary>
    public Ota BiasedAt(double supply, double level)
    {
        double tail = Current * Tail.MirrorRatio(supply - level - Pair.GateVoltage);
        double branch = tail / (1 + (1 / Load.MirrorRatio(level)));
        return new Ota(Pair.Carrying(branch), Load.Carrying(branch), Tail.Carrying(tail));
    }

    /// <summary>The output's conductance, with the gates and the output at a level.</summary>
    public double ConductanceAt(double level) => Pair.ConductanceAt(Pair.GateVoltage) + Load.ConductanceAt(level);

    /// <summary>
    /// The output's largest excursion from mid-supply, with this many saturated devices to each rail.
    /// </summary>
    public double Swing(double supply, int stacked = 1) =>
        Math.Max(0, (supply / 2) - (stacked * Math.Max(Load.Saturation, Tail.Saturation)));

    /// <summary>The unity-gain frequency into a capacitor.</summary>
    public double GainBandwidth(double load) => Gm / (2 * Math.PI * load);
}
