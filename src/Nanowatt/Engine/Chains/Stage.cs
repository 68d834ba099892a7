using Nanowatt.Signals;

namespace Nanowatt.Chains;

/// <summary>A built block, with what it takes to fit its input to it: the first channel alone, or a higher rate.</summary>
internal sealed class Stage
{
    private readonly Chunk? firstChannel;
    private readonly Resampler? interpolator;

    public Stage(ChainBlock block, int from, SignalInfo input, RunContext run)
    {
        From = from;
        var parameters = block.Parameters;
        if ((parameters.Conflict() ?? Mismatch(parameters, input)) is { } trouble)
        {
            throw new NanowattException($"block '{block.Name}'", trouble);
        }

        if (input.Channels.Count > 1 && !parameters.TakesManyChannels)
        {
            firstChannel = new Chunk(input = input with { Channels = [input.Channels[0]] });
            if (block.Type.Role != BlockRole.Detector)
            {
                run.Warn($"{block.Name}: it has one input, so it takes only the channel '{input.Channels[0]}'.");
            }
        }

        if (input.Timing == Timing.Uniform && input.Rate < parameters.MinimumInputRate)
        {
            interpolator = Resampler.Sampling(
                input,
                input.Rate * Math.Ceiling(parameters.MinimumInputRate / input.Rate)
            );
            input = interpolator.Output;
        }

        InputRate = input.Rate;
        Block = (run.Ideal ? (BlockParameters)parameters.Idealised() : parameters).Build(
            new BlockContext(block, input, run)
        );
        PassesOn = ReferenceEquals(Block.Output, input);
        Latest = new Chunk(Block.Output);
    }

    /// <summary>The stage that feeds it; -1 for the source.</summary>
    public int From { get; }

    public double InputRate { get; }

    public Block Block { get; }

    /// <summary>Whether its output is its input.</summary>
    public bool PassesOn { get; }

    /// <summary>The output of the latest piece.</summary>
    public Chunk Latest { get; private set; }

    public void Process(Chunk input)
    {
        if (firstChannel is not null)
        {
            firstChannel.Begin(input.Length);
            for (int row = 0; row < firstChannel.Rows; row++)
            {
                input[row == 0 ? 0 : row + input.Channels - 1].CopyTo(firstChannel[row]);
            }

            (firstChannel.IsLast, firstChannel.Bits) = (input.IsLast, input.Bits / input.Channels);
            input = firstChannel;
        }

        Latest = Block.Process(interpolator?.Process(input) ?? input);
        Latest.IsLast = input.IsLast;
    }

    private static string? Mismatch(BlockParameters parameters, SignalInfo input)
    {
        const string Remedy = "Reorder the blocks, or name the block that feeds it with `input`.";
        return parameters.InputTiming is { } timing && timing != input.Timing
                ? $"it takes {(timing == Timing.Uniform ? "a waveform, but its input is events" : "events, but its input is a waveform")}. {Remedy}"
            : parameters.InputUnit is { } unit && unit != input.Unit
                ? $"it takes a signal in '{unit}', but its input is in '{input.Unit}'. {Remedy}"
            : null;
    }
}
