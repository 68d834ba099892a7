using Nanowatt.Chains;
using Nanowatt.Circuits;
using Nanowatt.Parameters;
using Nanowatt.Signals;

namespace Nanowatt.Blocks.Digital.Gate;

[BlockType(
    "gate",
    BlockRole.Digital,
    "Stops the converter's clock while the register ADC_ENABLE is 0. The stretches that pass are joined end to end, "
        + "so the blocks below it work only on those."
)]
internal sealed record GateParameters : BlockParameters
{
    [Parameter("Whether samples pass until the register is written.")]
    public bool Enabled { get; init; } = true;

    public override bool TakesManyChannels => true;

    internal override IReadOnlyList<Port> Listens => [ControlLines.Port];

    public override Block Build(BlockContext context) => new SampleGate(this, context);
}

internal sealed class SampleGate : Block
{
    private readonly ControlLine on;
    private readonly Chunk output;

    public SampleGate(GateParameters parameters, BlockContext context)
    {
        var input = context.Input;
        on = ControlLines.Of(context).Connect(Control.ConverterOn, parameters.Enabled);
        output = new Chunk(input with { TracksSource = input.TracksSource && !on.From(input.Start).Contains(0) });
    }

    public override SignalInfo Output => output.Info;

    public override Chunk Process(Chunk input)
    {
        output.Begin();
        for (int first = 0, count; first < input.Length; first += count)
        {
            count = ControlLine.Steady(input, first, on);
            if (on.IsOn(input.Info.TimeOf(input.Position + first)))
            {
                output.Resize(output.Length + count);
                for (int row = 0; row < output.Rows; row++)
                {
                    input[row].Slice(first, count).CopyTo(output[row][^count..]);
                }
            }
        }

        return output;
    }
}
