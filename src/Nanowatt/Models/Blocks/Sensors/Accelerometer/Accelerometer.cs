using Nanowatt.Chains;
using Nanowatt.Parameters;
using Nanowatt.Signals;

namespace Nanowatt.Blocks.Sensors.Accelerometer;

[BlockType(
    "accelerometer",
    BlockRole.Power,
    "The power of a three-axis motion sensor whose readings stay on the device. It passes its input on unchanged."
)]
internal sealed record AccelerometerParameters : BlockParameters
{
    [Parameter("The supply.", Unit = "V", Min = 0.5, Max = 5.5)]
    public double Supply { get; init; } = 3.3;

    [Parameter("Readings a second.", Unit = "Hz", Max = 1e5)]
    public double SampleRate { get; init; } = 100;

    [Parameter("The current that flows at any rate.", Unit = "A", Max = 1e-2)]
    public double BiasCurrent { get; init; } = 1.4e-6;

    [Parameter("The charge that a reading of all three axes takes.", Unit = "C", Max = 1e-3)]
    public double SampleCharge { get; init; } = 4e-9;

    public override Timing? InputTiming => null;

    public override bool TakesManyChannels => true;

    public override Block Build(BlockContext context) => new Accelerometer(this, context);
}

/// <summary>A load that runs on its own clock, whatever the signal does.</summary>
internal sealed class Accelerometer : Block
{
    public Accelerometer(AccelerometerParameters design, BlockContext context)
    {
        Output = context.Input;
        context.Energy("sensor").Draw(design.Supply * (design.BiasCurrent + (design.SampleRate * design.SampleCharge)));
    }

    public override SignalInfo Output { get; }

    public override Chunk Process(Chunk input) => input;
}
