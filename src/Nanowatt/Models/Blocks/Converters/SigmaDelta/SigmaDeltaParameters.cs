using Nanowatt.Chains;
using Nanowatt.Circuits;
using Nanowatt.Parameters;
using Nanowatt.Signals;

namespace Nanowatt.Blocks.Converters.SigmaDelta;

[BlockType(
    "sigma-delta",
    BlockRole.Converter,
    "A one-bit switched-capacitor sigma-delta modulator with its sinc decimator."
)]
internal sealed record SigmaDeltaParameters : BlockParameters
{
    [Parameter("The width of the output word.", Min = 4, Max = 32)]
    public int Bits { get; init; } = 18;

    [Parameter("The output rate.", Unit = "Hz", Min = 0.01, Max = 1e7)]
    public double SampleRate { get; init; } = 1000;

    [Parameter(
        "The input range, peak to peak, centred on 0 V. The reference is 1/0.7 of its peak.",
        Unit = "V",
        Min = 1e-4,
        Max = 20
    )]
    public double Range { get; init; } = 1.8;

    [Parameter("The modulator's integrators. The decimator has one stage more.", Min = 1, Max = 3)]
    public int Order { get; init; } = 2;

    [Parameter("The modulator's clocks for each output sample.", Min = 4, Max = 4096)]
    public int Oversampling { get; init; } = 128;

    [Parameter(
        "The first integrator's sampling capacitor. It sets the kT/C noise, and the current that the amplifiers need.",
        Unit = "F",
        Min = 1e-15,
        Max = 1e-9
    )]
    public double SamplingCapacitance { get; init; } = 0.5e-12;

    [Parameter(
        "The amplifiers' gain at DC. Too little lets quantisation noise leak into the band.",
        Unit = "dB",
        Min = 10,
        Max = 140,
        Ideal = double.PositiveInfinity
    )]
    public double AmplifierGain { get; init; } = 70;

    [Parameter("The supply.", Unit = "V", Min = 0.2, Max = 15)]
    public double Supply { get; init; } = 1.8;

    [Parameter("The capacitance that one bit of one of the decimator's adders switches.", Unit = "F", Max = 1e-11)]
    public double LogicCapacitance { get; init; } = 10e-15;

    public override string InputUnit => "V";

    public override bool TakesManyChannels => true;

    // The block does the last step to its clock itself; this keeps the pieces that it makes short.
    public override double MinimumInputRate => Clock / 16;

    public override BenchSetup Bench =>
        new(Clock, Range / 2)
        {
            Tone = SampleRate / 47,
            Samples = 4096,
            Settling = 16 / SampleRate,
            HitsPerCode = 0,
        };

    public double Clock => SampleRate * Oversampling;

    public double Reference => Range / 2 / SigmaDeltaModulator.Depth;

    /// <summary>
    /// The amplifiers' bias. In half a clock the first must slew through the largest step and then settle to an LSB.
    /// The noise of the later ones is shaped, so each has a quarter of its capacitance and current.
    /// </summary>
    public double AmplifierCurrent =>
        2
        * Clock
        * SamplingCapacitance
        * (Reference + (Range / 2) + (WeakInversion.PairVoltage * Bits * Math.Log(2)))
        * (1 + ((Order - 1) / 4.0))
        * WeakInversion.CurrentForGain(AmplifierGain);

    /// <summary>
    /// The decimator's energy for each clock: its integrators run at the clock, its differences at the output rate.
    /// </summary>
    public double DecimatorEnergy =>
        (Order + 1)
        * (1 + Math.Ceiling((Order + 1) * Math.Log2(Oversampling)))
        * (1 + (1.0 / Oversampling))
        * LogicCapacitance
        * Supply
        * Supply;

    public override string? Conflict()
    {
        if (Reference > Supply)
        {
            return $"this range needs a reference of {Quantity.Format(Reference, "V")}, above the supply. "
                + "Lower range or raise supply.";
        }

        return null;
    }

    public override Block Build(BlockContext context) => new SigmaDeltaConverter(this, context);
}
