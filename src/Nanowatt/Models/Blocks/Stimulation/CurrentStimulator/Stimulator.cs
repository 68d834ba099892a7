using Nanowatt.Chains;
using Nanowatt.Circuits;
using Nanowatt.Results;
using Nanowatt.Signals;

namespace Nanowatt.Blocks.Stimulation.CurrentStimulator;

/// <summary>Fires pulses while it is enabled, and lets the load relax between them.</summary>
internal sealed class Stimulator : Block
{
    // Volts. A pulse that starts this close to where the last one did is the same pulse, and is not simulated again.
    private const double SameStart = 1e-9;
    private const double MostClocks = 1e9;
    private const int ReportBits = 8;

    private readonly StimulatorParameters parameters;
    private readonly BlockContext context;
    private readonly ControlLine on;
    private readonly ControlLine amplitude;
    private readonly ControlLine width;
    private readonly ControlLine frequency;
    private readonly Chunk reports;
    private readonly StimulatorCircuit circuit;
    private readonly double returnGain;
    private StimulationFinding totals = new();
    private Pulse? pulse;
    private double next;
    private double stored;
    private double simulated;
    private double highest;

    public Stimulator(StimulatorParameters parameters, BlockContext context)
    {
        this.parameters = parameters;
        this.context = context;
        circuit = new StimulatorCircuit(context);
        context.Energy("leakage").Draw(circuit.Leakage);
        next = context.Input.Start;
        var lines = ControlLines.Of(context);
        on = lines.Connect(Control.StimulatorOn, parameters.Enabled);
        amplitude = lines.Connect(Control.PulseAmplitude, parameters.Amplitude);
        width = lines.Connect(Control.PulseWidth, parameters.Width);
        frequency = lines.Connect(Control.PulseFrequency, parameters.Frequency);
        returnGain = 1 + (parameters.Mismatch * context.Random.Fork("mismatch").Normal(0));
        reports = new Chunk(context.Input.Detected("load voltage", ReportBits) with { Unit = "V" });
    }

    public override SignalInfo Output => reports.Info;

    public override Chunk Process(Chunk input)
    {
        reports.Begin();

        // A hair early, so that rounding does not add a pulse at the very end.
        double end = input.Info.TimeOf(input.Position + input.Length - 1e-3);
        while (next < end)
        {
            next = on.IsOn(next) ? Fire(next) : Idle(next);
        }

        if (input.IsLast)
        {
            PeakLoad.Report(context, parameters.Supply * (highest + circuit.BiasCurrent));
        }

        if (input.IsLast && totals.Limited > 0)
        {
            string message =
                Invariant($"{totals.Limited:N0} of {totals.Pulses:N0} pulses reached the compliance limit of ")
                + Invariant($"{Quantity.Format(parameters.Compliance, "V")}, ")
                + "so their current fell short. Lower the amplitude or the width, or raise the supply.";
            context.Warn(message);
            context.Violation("compliance", message);
        }

        return reports;
    }

    public override IEnumerable<Finding> Findings() => [totals with { Shown = context.Run.KeepsTraces ? pulse : null }];

    // Returns when the next pulse is due.
    private double Fire(double time)
    {
        var settings = parameters with
        {
            Amplitude = amplitude.At(time),
            Width = width.At(time),
            Frequency = frequency.At(time),
        };
        if (pulse is null || pulse.Settings != settings || Math.Abs(pulse.StartVoltage - stored) > SameStart)
        {
            if (settings.Conflict() is { } conflict)
            {
                throw context.Error($"as its registers stand at {Quantity.Format(time, "s")}, {conflict}");
            }

            simulated += settings.PulseLength * settings.Clock;
            if (simulated > MostClocks)
            {
                throw context.Error(
                    "its load never settles, and the run is too long to simulate every pulse. "
                        + "Shorten the run, or turn discharge on."
                );
            }

            pulse = new Pulse(settings, returnGain, stored);
            if (pulse is { IsRounded: true, Limited: false } && pulse.Amplitude < 0.95 * settings.Amplitude)
            {
                context.Warn(
                    "its pulses are too short for the smoothing filter, and do not reach their amplitude. "
                        + "Raise width, or lower smoothing."
                );
            }
        }

        double period = 1 / settings.Frequency;
        stored = pulse.EndVoltage;
        highest = Math.Max(highest, pulse.Amplitude);
        totals = totals.Plus(StimulationFinding.Of(pulse, period, Relax(period - settings.PulseLength)));
        reports.AddEvent(time, pulse.PeakVoltage);
        context.Energy("load").Spend(settings.Supply * (pulse.Forward + pulse.Backward));
        context.Energy("modulator").Spend(circuit.ClockEnergy * pulse.Current.Length);
        context.Energy("bridge").Spend(circuit.BridgeEnergy);
        context
            .Energy("bias")
            .Spend(
                settings.Supply
                    * circuit.BiasCurrent
                    * Math.Min(period, context.Run.Start + context.Run.Duration - time)
            );
        return time + period;
    }

    // Returns when it may next be enabled.
    private double Idle(double time)
    {
        double wake = on.NextChange(time);
        Relax(Math.Min(wake - time, context.Run.Duration));
        return wake;
    }

    // The electrodes' capacitance empties through its own faradaic path and, if shorted, through the tissue. Returns
    // the tissue's charge.
    private double Relax(double seconds)
    {
        double tissue = parameters.Discharge ? 1 / parameters.TissueResistance : 0;
        double both = tissue + (1 / parameters.ElectrodeResistance);
        double lost = stored * (1 - Math.Exp(-seconds * both / parameters.ElectrodeCapacitance));
        stored -= lost;
        return tissue > 0 ? -lost * parameters.ElectrodeCapacitance * tissue / both : 0;
    }
}
