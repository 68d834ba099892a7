using Nanowatt.Chains;
using Nanowatt.Circuits;
using Nanowatt.Signals;

namespace Nanowatt.Blocks.FrontEnds.Multiplexer;

/// <summary>Routes the input that the register names, with its common mode.</summary>
internal sealed class Selector : Block
{
    private readonly ControlLine select;
    private readonly Chunk output;

    public Selector(int own, BlockContext context)
    {
        var input = context.Input;
        select = ControlLines.Of(context).Connect(Control.Input, own);
        List<double> chosen = [.. select.From(input.Start).Distinct()];
        if (chosen.Max() > input.Channels.Count)
        {
            throw context.Error(
                Invariant($"input {chosen.Max()} is selected, but it gets {input.Channels.Count} channel(s). ")
                    + Invariant($"Select a lower one, or name more with --channel.")
            );
        }

        // The waveform error is taken against the source's first channel.
        output = new Chunk(
            input with
            {
                Channels = [string.Join("/", chosen.Select(number => input.Channels[(int)number - 1]))],
                HasSlope = false,
                TracksSource = input.TracksSource && chosen is [1],
            }
        );
    }

    public override SignalInfo Output => output.Info;

    public override Chunk Process(Chunk input)
    {
        output.Begin(input.Length);
        for (int first = 0, count; first < input.Length; first += count)
        {
            count = ControlLine.Steady(input, first, select);
            input[(int)select.At(input.Info.TimeOf(input.Position + first)) - 1]
                .Slice(first, count)
                .CopyTo(output[0][first..]);
        }

        if (Output.HasCommonMode)
        {
            input.CommonMode.CopyTo(output.CommonMode);
        }

        return output;
    }
}
