using Nanowatt.Chains;
using Nanowatt.Circuits;
using Nanowatt.Processes;
using Nanowatt.Signals;

namespace Nanowatt.Blocks.Converters.SigmaDelta;

/// <summary>One channel's amplifiers, switches, comparator and decimator, sized in a process.</summary>
internal sealed class SigmaDeltaCircuit
{
    // The pair's fT over the loop's bandwidth, the switches' time constant over the loop's, and the spare current.
    private const double TransitRatio = 8;
    private const double SwitchShare = 0.1;
    private const double Margin = 1.25;

    // A plain stage, its cascode, and an amplifier that boosts the cascode.
    private const int MostGainStages = 3;

    // The first integrator's largest output, in steps of the reference across its sampling capacitor.
    private const double PeakState = 3;
    private const double SwitchesPerIntegrator = 4;
    private const double ClockGates = 20;

    private readonly SigmaDeltaParameters design;
    private readonly Process process;
    private readonly Ota amplifier;
    private readonly Ota nominal;
    private readonly PassGate switches;
    private readonly Logic logic;
    private readonly Latch latch;
    private readonly double addedGain;
    private readonly double resolution;
    private readonly double timeConstant;

    public SigmaDeltaCircuit(SigmaDeltaParameters design, Process process)
    {
        this.design = design;
        this.process = process;
        double capacitor = design.SamplingCapacitance;
        double noiseInBand = process.Nominal.SampledNoise(capacitor * design.Oversampling / 2);
        resolution = Math.Clamp(Math.Log2(design.Range / (Math.Sqrt(12) * noiseInBand)), 1, design.Bits);

        var (current, wanted) = SizeAmplifier();
        amplifier = Ota.Size(process, current, TransitFor(wanted));
        nominal = Ota.Size(process.Nominal, current, TransitFor(wanted));

        // The cascode and its booster keep long channels when the pair has to give them up.
        addedGain = StageGain(Ota.Size(process.Nominal, current));
        switches = PassGate.Size(process, design.Supply, capacitor, SwitchShare * wanted / 2);

        // Above the logic's own supply, the logic runs from a regulator.
        double logicSupply = Math.Min(design.Supply, process.Supply);
        double gates = (2 * DecimatorBits * (Logic.FullAdder + Logic.FlipFlop)) + ClockGates;
        logic = new Logic(process, logicSupply, gates, depth: 6 + (2 * WordLength), 1 / design.Clock);
        latch = process.Devices.LatchAt(logicSupply);

        double bias = process.BiasShare(LeastSupply, design.Supply);
        double resistance = 2 * switches.Resistance;
        timeConstant = (Load(amplifier) / (bias * amplifier.Gm)) + (resistance * capacitor);
        Settling = new Settling(amplifier.LinearRange, Phase / timeConstant);

        // kT/C as it samples; then the switches' and the amplifier's noise in the loop's bandwidth of 1/4τ.
        double density = (4 * process.KT * resistance) + (amplifier.WhiteNoise / bias);
        Noise = Math.Sqrt((process.KT / capacitor) + (density / (4 * timeConstant)));
    }

    /// <summary>The rms noise of each sample, in volts.</summary>
    public double Noise { get; }

    /// <summary>How the first integrator takes a step, in volts.</summary>
    public Settling Settling { get; }

    /// <summary>The share of its charge that an integrator loses in a clock through its open switches.</summary>
    public double Droop => 1 / (design.Clock * IntegratingCapacitance * switches.OffResistance(0.25));

    /// <summary>The comparator's input, in units of the reference, that it cannot decide in half a clock.</summary>
    public double Undecided => latch.Resolves(Phase) * PeakState / Swing;

    /// <summary>Whether what is left unsettled or undecided is too small to show.</summary>
    public bool IsFastEnough => Settling.Residue(LargestStep) <= SettlingError && Undecided < 0.01;

    private double Phase => 0.5 / design.Clock;

    private double LargestStep => design.Reference + (design.Range / 2);

    private double SettlingError => design.Range / Math.Pow(2, resolution + 2);

    // The noise of the later integrators is shaped, so each is a quarter of the first.
    private double Integrators => 1 + ((design.Order - 1) / 4.0);

    private double GainStages =>
        Math.Clamp(1 + ((design.AmplifierGain - StageGain(nominal)) / addedGain), 1, MostGainStages);

    private int Stacked => GainStages > 1 ? 2 : 1;

    // The output must have a pair's linear range to swing in, between its stacked devices.
    private double LeastSupply =>
        Math.Max(
            amplifier.LeastSupply,
            2 * ((Stacked * Math.Max(amplifier.Load.Saturation, amplifier.Tail.Saturation)) + process.PairVoltage)
        );

    private double Swing => Math.Max(process.Nominal.PairVoltage, nominal.Swing(design.Supply, Stacked));

    // It scales the integrator's state into the swing.
    private double IntegratingCapacitance =>
        Math.Max(process.Rules.LeastCapacitor, design.SamplingCapacitance * PeakState * design.Reference / Swing);

    private double WordLength => 1 + Math.Ceiling((design.Order + 1) * Math.Log2(design.Oversampling));

    private double DecimatorBits => (design.Order + 1) * WordLength;

    /// <summary>Books the power of all channels but for the reference's charge, and reports limits and sizes.</summary>
    public void Report(BlockContext context)
    {
        int channels = context.Input.Channels.Count;
        void Draw(string part, double current) => context.Energy(part).Draw(channels * design.Supply * current);

        // A random bit rises in a quarter of the clocks. The differences run at the output rate.
        double bitGates = Logic.FlipFlopClock + ((Logic.FullAdder + Logic.FlipFlop) / 4);
        double bit = context.AtLeast(
            "logic_capacitance",
            design.LogicCapacitance,
            bitGates * logic.CycleCapacitance,
            "F"
        );
        double gates =
            (SwitchesPerIntegrator * design.Order * switches.Capacitance) + (ClockGates * logic.CycleCapacitance);
        Draw("amplifiers", amplifier.Current * Integrators * (1 + ((GainStages - 1) / 4)));
        Draw("comparator", design.Clock * latch.Energy / logic.Supply);
        Draw("switches", design.Clock * gates * logic.Supply);
        Draw("decimator", ((design.Clock + design.SampleRate) * DecimatorBits * bit * logic.Supply) + logic.Leakage);
        new Surroundings(design.Supply, resolution, design.SampleRate / 2)
        {
            Range = design.Range,
            ReferenceLoad = channels * design.Clock * design.SamplingCapacitance * design.Reference,
            Clock = design.Clock,
            InputCapacitance = channels * design.SamplingCapacitance,
            Acquisition = Phase,
        }.Book(context);

        if (context.Run.ChecksDesign)
        {
            Check(context);
            Describe(context, channels);
        }
    }

    private static double TransitFor(double timeConstant) => TransitRatio / (Math.Tau * timeConstant);

    private static double StageGain(Ota ota) => Math.Max(1, Physics.AmplitudeToDb(ota.Gain));

    private double Load(Ota ota) => design.SamplingCapacitance + ota.Pair.Capacitance;

    // For the hot, slow corner. A faster pair has less gm/ID and a wider one more capacitance, so it takes a few
    // rounds.
    private (double Current, double TimeConstant) SizeAmplifier()
    {
        var slow = process.Slow(Pvt.Hottest);
        double linearRange = slow.PairVoltage;
        double load = design.SamplingCapacitance;
        (double Current, double TimeConstant) size = default;
        for (int round = 0; round < 4; round++)
        {
            size.TimeConstant = Phase / Math.Max(1, new Settling(linearRange, 0).Needed(LargestStep, SettlingError));
            size.Current = Margin * load * linearRange / size.TimeConstant;
            var trial = Ota.Size(slow, size.Current, TransitFor(size.TimeConstant));
            linearRange = trial.LinearRange;
            load = Math.Min(Load(trial), 2 * design.SamplingCapacitance);
        }

        return size;
    }

    private void Check(BlockContext context)
    {
        context.CheckSupply(design.Supply);
        context.CheckHeadroom("an integrator's amplifier", LeastSupply, design.Supply);
        context.CheckTiming(
            "the first integrator",
            timeConstant * Settling.Needed(LargestStep, 4 * SettlingError),
            Phase
        );
        context.CheckTiming("the comparator", latch.DelayAt(0.01 * Swing / PeakState), Phase);
        context.AtMost(
            "amplifier_gain",
            design.AmplifierGain,
            StageGain(amplifier) + ((MostGainStages - 1) * addedGain),
            "dB"
        );
        context.AtLeast("sampling_capacitance", design.SamplingCapacitance, process.Rules.LeastCapacitor, "F");
        logic.Report(context);
        if (Droop * design.Oversampling > 1)
        {
            context.Violation(
                "leakage",
                "its switches drain the integrators within one output sample. Raise sampling_capacitance or the rate."
            );
        }
    }

    private void Describe(BlockContext context, int channels)
    {
        double integrator =
            process.CapacitorArea(design.SamplingCapacitance + IntegratingCapacitance) + (GainStages * amplifier.Area);
        double rest = (SwitchesPerIntegrator * design.Order * switches.Area) + process.LogicArea(Latch.Gates);
        context.Area(
            (channels * ((Integrators * integrator) + rest)) + ((channels - 1) * process.LogicArea(logic.Gates))
        );
        context.Sizing("amplifier_current_a", amplifier.Current);
        context.Sizing("amplifier_gm_s", amplifier.Gm);
        context.Sizing("pair_width_m", amplifier.Pair.Width);
        context.Sizing("swing_v", Swing);
        context.Sizing("integrating_capacitor_f", IntegratingCapacitance);
        context.Sizing("switch_resistance_ohm", switches.Resistance);
        context.Sizing("time_constant_s", timeConstant);
        context.Sizing("sample_noise_v", Noise);
        context.Sizing("comparator_delay_s", latch.Delay);
    }
}
