using Nanowatt.Chains;
using Nanowatt.Circuits;
using Nanowatt.Processes;

namespace Nanowatt.Blocks.Converters.Photo;

/// <summary>What a process makes of the parameters: the diode, the integrator, the comparators and the timer.</summary>
internal sealed class PhotoCircuit
{
    // Of an n-well junction: F/m², the least A/m² in the dark at 27 °C, and the degrees in which that doubles.
    private const double JunctionCapacitance = 1e-4;
    private const double LeastDarkDensity = 1e-6;
    private const double Doubling = 10;

    // A comparator drives the pulse's logic, of this many gates.
    private const double PulseGates = 6;

    // In a ripple counter each flip-flop toggles half as often as the one before, which makes two in all.
    private const double CountingGates = 2 * (Logic.FlipFlopClock + (Logic.FlipFlop / 2));
    private const double CounterDepth = 6;

    private readonly PhotoParameters design;
    private readonly Process process;
    private readonly Ota amplifier;
    private readonly Ota comparator;
    private readonly double junction;
    private readonly double leastNoise;

    public PhotoCircuit(PhotoParameters design, Process process)
    {
        this.design = design;
        this.process = process;
        var nominal = process.Nominal;
        junction = JunctionCapacitance * design.Side * design.Side;
        DarkCurrent = design.DarkCurrent * Math.Pow(2, (process.Temperature - Technology.RoomTemperature) / Doubling);
        Timer = new Logic(
            process,
            design.Supply,
            design.TimerBits * Logic.FlipFlop,
            CounterDepth,
            1 / design.TimerRate
        );

        // Left to itself the amplifier lags by half a step of the timer.
        AmplifierCurrent = design.AmplifierCurrent ?? (2 * design.TimerRate * junction * nominal.PairVoltage);
        amplifier = Ota.Size(process, AmplifierCurrent);
        comparator = Ota.Size(process, design.ComparatorCurrent);

        // The integrator's loop has gm over the input node's capacitance as its bandwidth, and amplifies the
        // amplifier's noise by that capacitance over Cf. A cascode squares its gain.
        double node = junction + amplifier.Pair.Capacitance;
        double noiseGain = 1 + (node / design.FeedbackCapacitance);
        double integrator =
            noiseGain * Math.Sqrt((amplifier.WhiteNoise * amplifier.Gm / (4 * node)) + amplifier.FlickerNoise);
        GainError = noiseGain / Math.Pow(amplifier.Gain, 2);

        // A comparator's noise power is this over its load, so a quieter one is a slower one.
        double noiseCharge = comparator.WhiteNoise * comparator.Gm / 4;
        double leastLoad = PulseGates * Timer.CycleCapacitance;
        leastNoise = 1.1 * integrator;
        double allowed = Math.Pow(Math.Max(leastNoise, design.ComparatorNoise ?? 0), 2) - (integrator * integrator);
        ComparatorLoad = design.ComparatorNoise > 0 ? Math.Max(leastLoad, noiseCharge / allowed) : leastLoad;
        Noise = design.ComparatorNoise ?? Math.Sqrt((noiseCharge / leastLoad) + (integrator * integrator));

        // Short of headroom, the currents fall by e for each n·kT/q that is missing.
        double starved = Math.Exp(Math.Clamp(2 * (LeastSupply - design.Supply) / process.PairVoltage, 0, 50));
        Delay = starved * ((node / amplifier.Gm) + (ComparatorLoad * design.Supply / design.ComparatorCurrent));
    }

    /// <summary>At the run's temperature.</summary>
    public double DarkCurrent { get; }

    public double AmplifierCurrent { get; }

    /// <summary>The share of the charge that stays on the input node, for want of gain.</summary>
    public double GainError { get; }

    public double ComparatorLoad { get; }

    /// <summary>Rms volts at the decision.</summary>
    public double Noise { get; }

    /// <summary>Seconds from the true crossing to the pulse's edge.</summary>
    public double Delay { get; }

    public Logic Timer { get; }

    public double CountEnergy => CountingGates * Timer.CycleEnergy;

    /// <summary>How far the integrator can rise from mid-supply.</summary>
    public double Swing => amplifier.Swing(design.Supply, stacked: 2);

    private double LeastSupply => Math.Max(amplifier.LeastSupply, comparator.LeastSupply);

    /// <summary>Holds it to its process, and reports its sizes and its area.</summary>
    public void Report(BlockContext context)
    {
        double diode = design.Side * design.Side;
        context.CheckHeadroom("the amplifier", LeastSupply, design.Supply);
        context.AtMost("threshold", design.Threshold, Swing, "V");
        context.AtLeast("comparator_noise", design.ComparatorNoise, leastNoise, "V");
        context.AtLeast("dark_current", design.DarkCurrent, LeastDarkDensity * diode, "A");
        context.AtLeast("feedback_capacitance", design.FeedbackCapacitance, process.Rules.LeastCapacitor, "F");
        context.CheckBias("the amplifier", AmplifierCurrent);
        context.CheckBias("a comparator", design.ComparatorCurrent);
        context.CheckTiming("the pulse's edge", Delay, design.Folds ? design.Exposure : 1 / design.SampleRate);
        Timer.Report(context);

        double capacitors = design.FeedbackCapacitance + (design.Comparators * ComparatorLoad);
        context.Area(
            diode + process.CapacitorArea(capacitors) + amplifier.Area + (design.Comparators * comparator.Area)
        );
        context.Sizing("amplifier_current_a", AmplifierCurrent);
        context.Sizing("gm_a_per_v", amplifier.Gm);
        context.Sizing("swing_v", Swing);
        context.Sizing("comparator_load_f", ComparatorLoad);
        context.Sizing("noise_v", Noise);
        context.Sizing("delay_s", Delay);
    }
}
