using Nanowatt.Chains;
using Nanowatt.Circuits;
using Nanowatt.Parameters;
using Nanowatt.Processes;
using Nanowatt.Signals;

namespace Nanowatt.Blocks.Converters.SigmaDelta;

[BlockType(
    "sigma-delta",
    BlockRole.Converter,
    "A one-bit switched-capacitor sigma-delta modulator with its sinc decimator."
)]
internal sealed record SigmaDeltaParameters : ConverterParameters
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

    [Parameter(
        "The capacitance that one bit of one of the decimator's adders switches; auto counts its gates.",
        Unit = "F",
        Max = 1e-11
    )]
    public double? LogicCapacitance { get; init; }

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

    private double LeastFreeSupply => Math.Clamp(1.01 * Reference, 0.5, 13);

    public override IEnumerable<string> Free(Process process) =>
        [
            "order=1..3",
            "oversampling=16,32,64,128,256,512,1024",
            Invariant($"sampling_capacitance={Math.Max(1e-15, process.Rules.LeastCapacitor):G3}..1e-10"),
            "amplifier_gain=30..100",
            Invariant($"supply={LeastFreeSupply:G3}..{Math.Max(1.1 * LeastFreeSupply, process.Supply):G3}"),
        ];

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
