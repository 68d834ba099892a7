using Nanowatt.Chains;
using Nanowatt.Circuits;
using Nanowatt.Parameters;
using Nanowatt.Signals;

namespace Nanowatt.Blocks.Digital.Coprocessor;

[BlockType(
    "coprocessor",
    BlockRole.Power,
    "A small microcontroller that buffers samples so that the radio's processor can sleep. "
        + "It passes its input on unchanged."
)]
internal sealed record CoprocessorParameters : BlockParameters
{
    [Parameter("The supply.", Unit = "V", Min = 0.2, Max = 5.5)]
    public double Supply { get; init; } = 3.3;

    [Parameter("Samples that it gathers before it wakes the main processor.", Min = 1, Max = 1_000_000)]
    public int Buffer { get; init; } = 500;

    [Parameter("The current while it is awake.", Unit = "A", Max = 1)]
    public double ActiveCurrent { get; init; } = 300e-6;

    [Parameter("The current while it sleeps, apart from the buffer's.", Unit = "A", Max = 1e-2)]
    public double SleepCurrent { get; init; } = 0.5e-6;

    [Parameter("The leakage of the memory that holds one sample.", Unit = "A", Max = 1e-6)]
    public double RetentionCurrent { get; init; } = 0.1e-9;

    [Parameter(
        "The time that it takes to wake for a sample of every channel, apart from the transfer.",
        Unit = "s",
        Max = 1
    )]
    public double WakeTime { get; init; } = 20e-6;

    [Parameter("The SPI clock, at which every bit is read in and later read out.", Unit = "Hz", Min = 1e3, Max = 1e8)]
    public double SpiRate { get; init; } = 1e6;

    [Parameter("The main processor's current while it empties the buffer.", Unit = "A", Max = 1)]
    public double HostCurrent { get; init; } = 600e-6;

    [Parameter("The time that the main processor takes to wake.", Unit = "s", Max = 1)]
    public double HostWakeTime { get; init; } = 2e-3;

    public override Timing? InputTiming => null;

    public override bool TakesManyChannels => true;

    public override Block Build(BlockContext context) => new Coprocessor(this, context);
}

/// <summary>Counts the time that it and the main processor are awake.</summary>
internal sealed class Coprocessor(CoprocessorParameters design, BlockContext context) : Block
{
    private double bits;

    public override SignalInfo Output => context.Input;

    public override Chunk Process(Chunk input)
    {
        bits += input.Bits;
        if (input.IsLast)
        {
            Book(input.Position + input.Length, input.Channels);
        }

        return input;
    }

    private void Book(double wakings, int channels)
    {
        double transfer = bits / design.SpiRate;
        double awake = (wakings * design.WakeTime) + (2 * transfer);
        double hostAwake = (wakings * channels / design.Buffer * design.HostWakeTime) + transfer;
        context.Energy("buffering").Spend(design.Supply * design.ActiveCurrent * awake);
        context.Energy("main_processor").Spend(design.Supply * design.HostCurrent * hostAwake);
        context.Energy("sleep").Draw(design.Supply * (design.SleepCurrent + (design.Buffer * design.RetentionCurrent)));
        PeakLoad.Report(context, design.Supply * (design.ActiveCurrent + design.HostCurrent));
        double duty = Math.Max(awake, hostAwake) / context.Run.Duration;
        if (duty > 1)
        {
            string message =
                $"it cannot keep up: the work takes {Quantity.Percent(duty, 0)} of the time. "
                + "Lower the data rate, or raise spi_rate or buffer.";
            context.Warn(message);
            context.Violation("timing", message);
        }
    }
}
