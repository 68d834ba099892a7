using Nanowatt.Results;
using Nanowatt.Signals;

namespace Nanowatt.Blocks.Stimulation.CurrentStimulator;

/// <summary>Sums over pulses of what was measured on each; it reports their means.</summary>
internal sealed record StimulationFinding : Finding
{
    public long Pulses { get; private init; }

    public long Limited { get; private init; }

    /// <summary>A pulse to plot.</summary>
    public Pulse? Shown { get; init; }

    public override string Key => "stimulation";

    public override Line Headline =>
        new(
            "Stimulation",
            Pulses == 0
                ? "no pulses"
                : $"{Mean(Amplitude, "A")} for {Mean(Width, "s")} at {Quantity.Format(Pulses / Seconds, "Hz")}"
        );

    private double Amplitude { get; init; }

    private double Width { get; init; }

    private double Seconds { get; init; }

    private double PhaseCharge { get; init; }

    private double Imbalance { get; init; }

    private double NetCharge { get; init; }

    private double PeakVoltage { get; init; }

    /// <summary>One pulse, with the charge that flowed through the tissue after it.</summary>
    public static StimulationFinding Of(Pulse pulse, double period, double afterwards) =>
        new()
        {
            Pulses = 1,
            Limited = pulse.Limited ? 1 : 0,
            Amplitude = pulse.Amplitude,
            Width = pulse.Width,
            Seconds = period,
            PhaseCharge = pulse.Forward,
            Imbalance = pulse.Forward - pulse.Backward,
            NetCharge = pulse.Forward - pulse.Backward + afterwards,
            PeakVoltage = pulse.PeakVoltage,
        };

    public StimulationFinding Plus(StimulationFinding other) =>
        new()
        {
            Pulses = Pulses + other.Pulses,
            Limited = Limited + other.Limited,
            Amplitude = Amplitude + other.Amplitude,
            Width = Width + other.Width,
            Seconds = Seconds + other.Seconds,
            PhaseCharge = PhaseCharge + other.PhaseCharge,
            Imbalance = Imbalance + other.Imbalance,
            NetCharge = NetCharge + other.NetCharge,
            PeakVoltage = Math.Max(PeakVoltage, other.PeakVoltage),
        };

    public override void Write(Metrics group) =>
        group
            .Set("pulses", Pulses)
            .Set("limited_pulses", Limited)
            .Set("amplitude_a", Amplitude / Pulses)
            .Set("width_s", Width / Pulses)
            .Set("frequency_hz", Pulses / Seconds)
            .Set("phase_charge_c", PhaseCharge / Pulses)
            .Set("imbalance_c", Imbalance / Pulses)
            .Set("net_charge_c", NetCharge / Pulses)
            .Set("peak_voltage_v", PeakVoltage);

    public override IEnumerable<Line> Describe() =>
        Pulses == 0
            ? [Headline]
            :
            [
                Headline with
                {
                    Text = Invariant($"{Headline.Text}; {Pulses:N0} pulses, {Quantity.Format(PeakVoltage, "V")} peak"),
                },
                new(
                    "",
                    $"{Mean(PhaseCharge, "C")} a phase, {Mean(Imbalance, "C")} left after both, "
                        + $"{Mean(NetCharge, "C")} net by the next pulse"
                ),
            ];

    public override Finding Pool(IReadOnlyList<Finding> findings) =>
        findings.Cast<StimulationFinding>().Aggregate((a, b) => a.Plus(b));

    public override IEnumerable<Plot> Plots() =>
        Shown is not { } pulse
            ? []
            :
            [
                Trace("Current of the last pulse", new Axis("Current", "A"), pulse.Current),
                Trace("Voltage across the load", new Axis("Voltage", "V"), pulse.Voltage),
            ];

    private Plot Trace(string title, Axis axis, double[] values) =>
        new(
            title,
            new Axis("Time", "s"),
            axis,
            [new Series(axis.Label, [.. values.Select((_, n) => n / Shown!.Settings.Clock)], values)]
        );

    private string Mean(double sum, string unit) => Quantity.Format(sum / Pulses, unit);
}
