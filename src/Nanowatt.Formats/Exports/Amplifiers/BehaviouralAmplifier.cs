using System.Text;
using Nanowatt.Blocks.FrontEnds.BandPass;
using Nanowatt.Blocks.FrontEnds.Chopper;
using Nanowatt.Formats.Spice;
using Nanowatt.Processes;
using Nanowatt.Signals;

namespace Nanowatt.Formats.Exports.Amplifiers;

/// <summary>
/// A front end in ideal elements: noise at its input, filter sections, a gain and the output's limits.
/// </summary>
internal sealed record BehaviouralAmplifier(Process Process, double Supply, double Power, double Gain, double Swing)
{
    /// <summary>In V²/Hz.</summary>
    private double White { get; init; }

    /// <summary>In V²/Hz at 1 Hz.</summary>
    private double Flicker { get; init; }

    private Filter[] Filters { get; init; } = [];

    /// <summary>One channel, at baseband.</summary>
    public static AmplifierCircuit Of(ChopperParameters chopper, Process process)
    {
        var circuit = new ChopperCircuit(chopper, process);
        double gain = Physics.AmplitudeFromDb(chopper.Gain) * circuit.Settled(chopper);
        double clock = (chopper.ClockCapacitance ?? circuit.ClockCapacitance) * chopper.Supply * chopper.ChopFrequency;
        double power = chopper.Supply * (chopper.BiasCurrent + clock);
        Filter lowPass = new(IsHighPass: false, circuit.Corner(chopper));
        return new BehaviouralAmplifier(process, chopper.Supply, power, gain, circuit.Swing)
        {
            White = circuit.WhiteNoise(chopper),
            Flicker = chopper.ChopFrequency > 0 ? 0 : Math.Pow(chopper.FlickerNoise ?? circuit.FlickerNoise, 2),
            Filters = chopper.HighPass > 0 ? [new(IsHighPass: true, chopper.HighPass), lowPass] : [lowPass],
        }.Draw();
    }

    public static AmplifierCircuit Of(BandPassParameters bandPass, Process process, List<string> warnings)
    {
        if (bandPass.Level > 0)
        {
            warnings.Add("the netlist has no automatic gain control: it stays at the full gain.");
        }

        var circuit = new BandPassCircuit(bandPass, process);
        double power = circuit.Supply * (bandPass.Current + circuit.FilterCurrent + circuit.GainCurrent);
        double gain = Physics.AmplitudeFromDb(bandPass.Gain);
        return new BehaviouralAmplifier(process, circuit.Supply, power, gain, circuit.Swing)
        {
            White = circuit.Noise,
            Filters =
            [
                new(IsHighPass: true, bandPass.LowCorner, Biquad.ButterworthLowQ),
                new(IsHighPass: true, bandPass.LowCorner, Biquad.ButterworthHighQ),
                new(IsHighPass: false, circuit.HighCorner, Math.Sqrt(0.5)),
            ],
        }.Draw();
    }

    private AmplifierCircuit Draw()
    {
        var text = new StringBuilder();
        void Add(FormattableString lines) => text.Append(Netlist.Format(lines)).Append('\n');

        Add(
            $"""

            * A behavioural model with no transistors. Its output rests at mid-supply.
            .subckt amplifier in out vdd vss
            isupply vdd vss {Power / Supply}
            * The input's white noise is that of a resistor.
            rwhite in noisy {White / (4 * Process.KT)}
            """
        );
        if (Flicker > 0)
        {
            Add(
                $"""
                * Its 1/f noise is that of a milliohm that carries an ampere.
                .model flicker r kf={Flicker * 1e6} af=2
                iflicker vss drop 1
                rflicker drop vss 1m flicker
                eflicker sum noisy drop vss 1
                vdrop sum steady 1m
                """
            );
        }

        string node = Flicker > 0 ? "steady" : "noisy";
        foreach (var (index, filter) in Filters.Index())
        {
            Add($"{filter.Text(index + 1, node)}");
            node = Invariant($"f{index + 1}");
        }

        Add($"bout out vss v={Supply / 2} + max(-{Swing}, min({Swing}, {Gain} * v({node}, vss)))\n.ends");
        double GainAt(double frequency) => Filters.Aggregate(Gain, (gain, filter) => gain * filter.At(frequency));
        return new AmplifierCircuit(
            text.ToString(),
            Supply,
            Power,
            (Filters[0].IsHighPass ? Filters[0].Corner : 0, Filters[^1].Corner),
            GainAt,
            frequency => (White + (Flicker / frequency)) * Math.Pow(GainAt(frequency), 2)
        );
    }

    // Of the first order, or of the second if it has a Q.
    private sealed record Filter(bool IsHighPass, double Corner, double? Q = null)
    {
        public double At(double frequency)
        {
            double x = IsHighPass ? Corner / frequency : frequency / Corner;
            return 1 / (Q is { } q ? double.Hypot(1 - (x * x), x / q) : double.Hypot(1, x));
        }

        // A buffer and a series circuit of 1 Ω. Its resistor is a transconductor, which has no noise.
        public string Text(int n, string input)
        {
            double size = 1 / (2 * Math.PI * Corner);
            string kind = IsHighPass ? "High" : "Low";
            FormattableString parts = (IsHighPass, Q) switch
            {
                (true, null) => (FormattableString)$"c{n} a{n} f{n} {size}\ng{n} f{n} vss f{n} vss 1",
                (false, null) => (FormattableString)$"g{n} a{n} f{n} a{n} f{n} 1\nc{n} f{n} vss {size}",
                (true, _) => (FormattableString)
                    $"g{n} a{n} b{n} a{n} b{n} {Q}\nc{n} b{n} f{n} {size}\nl{n} f{n} vss {size}",
                _ => (FormattableString)$"g{n} a{n} b{n} a{n} b{n} {Q}\nl{n} b{n} f{n} {size}\nc{n} f{n} vss {size}",
            };
            return Netlist.Format(
                $"* {kind}-pass at {Corner} Hz\ne{n} a{n} vss {input} vss 1\n{Netlist.Format(parts)}"
            );
        }
    }
}
