using System.Numerics.Tensors;
using Nanowatt.Chains;
using Nanowatt.Parameters;
using Nanowatt.Signals;
using Nanowatt.Sources;

namespace Nanowatt.Blocks.Sensors.Microphone;

[BlockType(
    "microphone",
    BlockRole.Sensor,
    "A microphone in a stethoscope's tube. "
        + "It adds no noise, since a recording already holds that of its own microphone."
)]
internal sealed record MicrophoneParameters : BlockParameters
{
    [Parameter("The sound pressure that the recording's full scale stands for.", Unit = "Pa", Min = 1e-6, Max = 1e4)]
    public double FullScale { get; init; } = 2;

    [Parameter("Volts for each pascal.", Unit = "V/Pa", Min = 1e-6, Max = 1)]
    public double Sensitivity { get; init; } = 10e-3;

    [Parameter("The bias current; 0 for a passive, piezoelectric one.", Unit = "A", Max = 1e-2)]
    public double Current { get; init; }

    [Parameter("The supply.", Unit = "V", Min = 0.2, Max = 48)]
    public double Supply { get; init; } = 1;

    public override string InputUnit => "FS";

    internal override SourceParameters UsualSource => new BreathSoundSource();

    public override Block Build(BlockContext context) => new Microphone(this, context);
}

internal sealed class Microphone : Block
{
    private readonly double gain;
    private readonly Chunk volts;

    public Microphone(MicrophoneParameters parameters, BlockContext context)
    {
        gain = parameters.FullScale * parameters.Sensitivity;
        volts = new Chunk(context.Input.Scaled(gain, "V"));
        context.Energy("bias").Draw(parameters.Current * parameters.Supply);
    }

    public override SignalInfo Output => volts.Info;

    public override Chunk Process(Chunk input)
    {
        TensorPrimitives.Multiply<double>(input[0], gain, volts.Begin(input.Length)[0]);
        return volts;
    }
}
