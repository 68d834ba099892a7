using Nanowatt.Chains;
using Nanowatt.Signals;

namespace Nanowatt.Studies.Reuse;

/// <summary>
/// Stands in for a block that has already run on this die and recording: it books the same energy, and gives the same
/// signal.
/// </summary>
/// <param name="Energy">The joules of each of the block's parts.</param>
/// <param name="Signal">The block's whole output; null where only a later replayed block's is needed.</param>
/// <param name="Design">Its area, sizes and violations.</param>
internal sealed record Replay(IReadOnlyList<(string Part, double Joules)> Energy, Chunk? Signal, BlockDesign Design)
    : BlockParameters
{
    public override bool TakesManyChannels => true;

    public override Block Build(BlockContext context)
    {
        foreach (var (part, joules) in Energy)
        {
            context.Energy(part).Spend(joules);
        }

        context.Run.Designs.Add(Design);
        return new Player(Signal, context.Input);
    }

    private sealed class Player(Chunk? signal, SignalInfo source) : Block
    {
        private readonly Chunk piece = new(signal?.Info ?? source);

        public override SignalInfo Output => piece.Info;

        public override Chunk Process(Chunk input)
        {
            if (signal is null)
            {
                return input;
            }

            // It keeps pace with the source, so that later blocks know the recording's gaps as far as they get samples.
            piece.Begin();
            long end = input.IsLast
                ? signal.Length
                : Math.Min(signal.Length, (long)((input.Position + input.Length) * Output.Rate / source.Rate));
            piece.Resize((int)(end - piece.Position));
            for (int row = 0; row < piece.Rows; row++)
            {
                signal[row].Slice((int)piece.Position, piece.Length).CopyTo(piece[row]);
            }

            return piece;
        }
    }
}
