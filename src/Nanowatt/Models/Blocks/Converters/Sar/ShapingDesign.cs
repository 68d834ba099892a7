using Nanowatt.Chains;
using Nanowatt.Circuits;
using Nanowatt.Processes;

namespace Nanowatt.Blocks.Converters.Sar;

/// <summary>
/// One channel's sized circuit at one corner: a SAR with merged switching, its loop, the logic that shapes mismatch,
/// and the decimator. The last decision must move the array too, to leave the residue, so the SAR is laid out and
/// clocked for one bit more than it decides.
/// </summary>
internal sealed class ShapingDesign
{
    /// <summary>
    /// What the array, the comparator and the amplifier take in a finished chip of this precision, over their bare
    /// energy. It stands for the common mode's source, bias, parasitics and margins. The benchmark
    /// `survey-noise-shaping` fits it to the noise-shaping SARs of the ISSCC survey, all together.
    /// </summary>
    public const double AnalogOverhead = 9; // fitted

    // Charge that is not shared only moves the NTF's zeros, so 1 % of it may be left.
    private const double TimeConstants = 4.6;

    // The gates that switch in a bit of an accumulator, on random data.
    private const double BitActivity = Logic.FlipFlopClock + (Datapath.Activity * (Logic.FullAdder + Logic.FlipFlop));

    private readonly SwitchCircuit loopSwitch;
    private readonly Logic control;
    private readonly Logic decimator;

    public ShapingDesign(NoiseShapingParameters parameters, Process process)
    {
        Parameters = parameters;
        var plain = new SarParameters
        {
            Bits = parameters.QuantiserBits + 1,
            Switching = Switching.Merged,
            Range = parameters.Span,
            UnitCapacitance = parameters.UnitCapacitance,
            Mismatch = parameters.Mismatch,
            Supply = parameters.Supply,
            LogicSupply = parameters.LogicSupply,
        };
        double array = SarSizing.Of(plain, process).Array;
        Loop =
            parameters.Loop == ShapingKind.Passive
                ? new ShapingPassiveLoop(parameters, process, array)
                : new ShapingFeedbackLoop(parameters, process, array);

        // The SAR is as fast as one that also converts during the loop's phases.
        plain = plain with
        {
            SampleRate = parameters.Clock * Clocks(parameters, Loop.Phases) / plain.ClockCycles,
            ComparatorNoise = parameters.ComparatorNoise / Loop.NoiseGain,
        };
        Sar = new SarDesign(plain, process, 1);

        double period = Sar.ClockPeriod;
        double supply = parameters.Supply;
        var common = (plain.InputMiddle, plain.InputMiddle);
        double aim = period / 1.25 / TimeConstants;
        loopSwitch = SwitchCircuit.Sized(process, SwitchKind.Bootstrapped, supply, common, Loop.SwitchLoad, aim);
        control = new Logic(process, Sar.Logic.Supply, ControlGates, ControlDepth, period / 2);
        double adders = 2 * Stages * WordLength * (Logic.FullAdder + Logic.FlipFlop);
        decimator = new Logic(process, Sar.Logic.Supply, adders, 6 + (2 * WordLength), 1 / parameters.Clock);
        Noise = ShapingBudget.Noise(this);
        Track = new TrackingCurve(Sar, Noise / 8);
    }

    public NoiseShapingParameters Parameters { get; }

    public SarDesign Sar { get; }

    public ShapingLoop Loop { get; }

    public TrackingCurve Track { get; }

    /// <summary>The rms noise that it should have up to half the output rate, before the decimator.</summary>
    public double Noise { get; }

    /// <summary>The rms noise of a decision at this corner, referred to the input.</summary>
    public double ComparatorNoise => Sar.ComparatorNoise * Loop.NoiseGain;

    /// <summary>The decimator's integrators, and its differences.</summary>
    public int Stages => Parameters.Order + 1;

    /// <summary>The watts of the decimator. Its differences run at the output rate.</summary>
    public double DecimatorPower =>
        ((Parameters.Clock + Parameters.SampleRate) * Stages * WordLength * BitActivity * decimator.CycleEnergy)
        + (decimator.Leakage * decimator.Supply);

    /// <summary>The watts that all but the decimator leak.</summary>
    public double LeakagePower =>
        Sar.LeakagePower
        + (control.Leakage * control.Supply)
        + (Loop.Switches * loopSwitch.Leakage * Parameters.Supply);

    private double WordLength => Parameters.QuantiserBits + Math.Ceiling(Stages * Math.Log2(Parameters.Oversampling));

    private int Elements => (1 << Parameters.AveragedBits) - 1;

    // The pointer and its adder; for the held bits, their register and the subtractor.
    private int Accumulated =>
        (Elements > 1 ? Parameters.AveragedBits : 0) + (Parameters.ErrorShaping ? Parameters.QuantiserBits : 0);

    // Each element has a thermometer decoder's gate, a row of the barrel shifter, and NANDs that steer its switches.
    private double ShifterGates =>
        Elements > 1 ? Elements * ((Parameters.AveragedBits * Logic.Multiplexer) + (4 * Logic.Nand)) : 0;

    private double ControlGates =>
        (Loop.Phases * Logic.FlipFlop) + ShifterGates + (Accumulated * (Logic.FullAdder + Logic.FlipFlop));

    private double ControlDepth => SarLogic.Depth + Parameters.AveragedBits;

    // The loop's phases lengthen the ring, all of which is clocked in each of them. The shifter returns to rest after
    // each conversion, so half of its gates rise.
    private double ControlActivity
    {
        get
        {
            int stages = Sar.Parameters.ClockCycles;
            double ring = Math.Pow(stages + Loop.Phases, 2) - (stages * stages);
            return (ring * Logic.FlipFlopClock) + (ShifterGates / 2) + (Accumulated * BitActivity);
        }
    }

    private double SharingTime =>
        TimeConstants * loopSwitch.TimeConstant(Loop.SwitchLoad, loopSwitch.Conductance(Sar.Parameters.InputMiddle));

    /// <summary>The clocks of a conversion: the sample, the decisions, the last step and the loop's phases.</summary>
    public static int Clocks(NoiseShapingParameters parameters, int phases) => parameters.QuantiserBits + 2 + phases;

    /// <summary>The joules of a conversion, part by part, without leakage and the decimator.</summary>
    /// <param name="charge">The mean charge from the reference, in units of C·Vref.</param>
    /// <param name="overhead">See <see cref="AnalogOverhead"/>.</param>
    public (string Part, double Joules)[] Energies(double charge, double overhead = AnalogOverhead)
    {
        double reference = Sar.Parameters.Reference;
        double array = charge * Sar.Capacitors.Unit * reference * Math.Max(Parameters.Supply, reference);
        double comparator = Parameters.QuantiserBits * Sar.Comparator.Energy;
        double logic = Sar.LogicEnergy + (ControlActivity * control.CycleEnergy / Logic.Wiring);
        double switches = Sar.SwitchEnergy + (Loop.Switches * loopSwitch.Energy);
        double analog = array + comparator + Loop.AmplifierEnergy;
        return
        [
            ("dac", array),
            ("comparator", comparator),
            ("amplifier", Loop.AmplifierEnergy),
            ("logic", logic),
            ("switches", switches),
            ("layout", SarLayout.Fitted.Overhead(logic + switches, analog, Sar.Pace)),
            ("overhead", (overhead - 1) * analog),
        ];
    }

    /// <summary>Holds it to its process, and reports its sizes and the area of all channels.</summary>
    public void Report(BlockContext context)
    {
        var process = context.Process;
        string supplyKey = Parameters.LogicSupply is null ? "supply" : "logic_supply";
        decimator.Report(context, supplyKey);
        control.Report(context, supplyKey);
        SarChecks.Report(Sar, context);
        Loop.Report(context);
        context.CheckTiming("sharing the residue", SharingTime, Sar.ClockPeriod);

        double capacitors = (2 * Loop.Capacitance) + (Loop.Switches * loopSwitch.BoostCapacitance);
        context.Area(process.CapacitorArea(capacitors) + process.LogicArea(Loop.Switches * loopSwitch.Gates));
        context.Run.DesignOf(context.Name).Area *= context.Input.Channels.Count;

        double[] margins =
        [
            Sar.HighestRate / Sar.Rate,
            Sar.ClockPeriod / Math.Max(SharingTime, 2 * control.Delay),
            1 / (Parameters.Clock * decimator.Delay),
        ];
        context.Sizing("highest_rate_hz", Parameters.SampleRate * margins.Min());
        context.Sizing("gates", Sar.Logic.Gates + control.Gates + decimator.Gates);
        context.Sizing("leakage_w", LeakagePower + (decimator.Leakage * decimator.Supply));
        context.Sizing("range_v", Parameters.InputRange);
        context.Sizing("comparator_noise_gain", Loop.NoiseGain);
        context.Sizing("band_noise_v", Noise);
    }
}
