using Nanowatt.Chains;
using Nanowatt.Circuits;
using Nanowatt.Parameters;
using Nanowatt.Signals;

namespace Nanowatt.Blocks.FrontEnds.Chopper;

[BlockType(
    "chopper-amplifier",
    BlockRole.FrontEnd,
    "A chopped instrumentation amplifier with an offset loop and a programmable second stage, for each channel."
)]
internal sealed record ChopperParameters : BlockParameters
{
    /// <summary>The circuit is simulated at this many times its low-pass corner, or faster.</summary>
    public const double Oversampling = 4;

    // Volts between the output's limits and the rails.
    private const double Headroom = 0.1;

    // Farads at the output of each of the two stages.
    private const double StageLoad = 5e-12;

    // A square wave's odd harmonics n each bring down the 1/f noise at n times the clock: the sum of 8/(π²n³).
    private const double FlickerFolding = 0.8525;

    [Parameter("The channels that it has. Only those in use draw power.", Min = 1, Max = 256)]
    public int Channels { get; init; } = 8;

    [Parameter("The gain in the pass band.", Unit = "dB", Max = 100)]
    public double Gain { get; init; } = 42;

    [Parameter("The corner of the second stage, first order.", Unit = "Hz", Min = 1, Max = 1e5)]
    public double LowPass { get; init; } = 276;

    [Parameter(
        "The corner of the offset loop, first order; 0 opens the loop and couples the input at DC.",
        Unit = "Hz",
        Max = 1000
    )]
    public double HighPass { get; init; } = 0.05;

    [Parameter("The supply. The output swings to within 0.1 V of each rail.", Unit = "V", Min = 0.3, Max = 15)]
    public double Supply { get; init; } = 2.7;

    [Parameter("The current of one channel. Noise falls with its square root.", Unit = "A", Min = 1e-9, Max = 1e-2)]
    public double BiasCurrent { get; init; } = 12.6e-6;

    [Parameter(
        "The share of that current in the input stage; the rest gives the later stages their bandwidth.",
        Min = 0.001,
        Max = 0.9
    )]
    public double InputShare { get; init; } = 0.04;

    [Parameter("The largest electrode offset that the loop cancels. A wider range adds noise.", Unit = "V", Max = 1)]
    public double OffsetLimit { get; init; } = 54e-3;

    [Parameter("The chopping clock; 0 turns chopping off.", Unit = "Hz", Max = 1e7)]
    public double ChopFrequency { get; init; } = 2000;

    [Parameter("The input stage's 1/f noise at 1 Hz, before chopping.", Unit = "V/√Hz", Max = 1e-3, Ideal = 0)]
    public double FlickerNoise { get; init; } = 1e-6;

    [Parameter(
        "The capacitance behind the input chopper, which it recharges twice a period.",
        Unit = "F",
        Min = 1e-15,
        Max = 1e-9,
        Ideal = 0
    )]
    public double InputCapacitance { get; init; } = 0.2e-12;

    [Parameter(
        "The impedance from each input to ground at the mains frequency.",
        Unit = "Ω",
        Min = 1e3,
        Max = 1e13,
        Ideal = double.PositiveInfinity
    )]
    public double CommonModeImpedance { get; init; } = 1e9;

    [Parameter(
        "The common-mode rejection from a balanced source.",
        Unit = "dB",
        Max = 200,
        Ideal = double.PositiveInfinity
    )]
    public double Cmrr { get; init; } = 114;

    [Parameter("The standard deviation of a channel's gain.", Max = 0.1, Ideal = 0)]
    public double Mismatch { get; init; } = 0.005;

    [Parameter(
        "The standard deviation of the input offset that is left after chopping.",
        Unit = "V",
        Max = 0.1,
        Ideal = 0
    )]
    public double Offset { get; init; } = 5e-6;

    [Parameter("The capacitance that the chopping clock drives in each channel.", Unit = "F", Max = 1e-9)]
    public double ClockCapacitance { get; init; } = 2e-12;

    public override string InputUnit => "V";

    public override bool TakesManyChannels => true;

    public override BenchSetup Bench =>
        new(Math.Max(1000, 8 * LowPass), Swing / Physics.AmplitudeFromDb(Gain))
        {
            Tone = Math.Sqrt(Math.Max(HighPass, 1) * LowPass),
            Supply = Supply,
        };

    /// <summary>The output's largest excursion from mid-supply.</summary>
    public double Swing => (Supply / 2) - Headroom;

    /// <summary>The differential input resistance.</summary>
    public double InputImpedance => 1 / (2 * ChopFrequency * InputCapacitance);

    /// <summary>
    /// The low-pass corner that it reaches: two stages that share the gain must each have the bandwidth.
    /// </summary>
    public double Corner =>
        Math.Min(
            LowPass,
            WeakInversion.GainBandwidth((1 - InputShare) * BiasCurrent / 2, StageLoad)
                / Physics.AmplitudeFromDb(Gain / 2)
        );

    /// <summary>
    /// White noise at the input, in V²/Hz. The input stage's current I gives the shot noise of its pair. It must also
    /// cancel the offset limit V across the input resistor, so that resistor is V/I, with its thermal noise and the
    /// shot noise of two sources across it.
    /// </summary>
    public double WhiteNoise
    {
        get
        {
            double current = InputShare * BiasCurrent;
            double resistor = OffsetLimit / current;
            double pair = 2 * Physics.ElectronCharge * WeakInversion.PairVoltage * WeakInversion.PairVoltage / current;
            double folded = ChopFrequency > 0 ? FlickerFolding * FlickerNoise * FlickerNoise / ChopFrequency : 0;
            return pair
                + (4 * Physics.KT * resistor)
                + (4 * Physics.ElectronCharge * current * resistor * resistor)
                + folded;
        }
    }

    internal override IReadOnlyList<Port> Listens => [ControlLines.Port];

    public override string? Conflict()
    {
        if (HighPass >= Corner)
        {
            return $"high_pass must lie below the low-pass corner of {Quantity.Format(Corner, "Hz")}. Lower it, "
                + "or raise low_pass or bias_current.";
        }

        if (ChopFrequency > 0 && ChopFrequency <= LowPass)
        {
            return "chopping at or below low_pass leaves its ripple in the band. Raise chop_frequency, "
                + "or set it to 0 for none.";
        }

        return null;
    }

    public override Block Build(BlockContext context) => new ChopperAmplifier(this, context);
}
