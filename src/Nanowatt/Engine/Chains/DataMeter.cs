using Nanowatt.Signals;

namespace Nanowatt.Chains;

/// <summary>Counts the samples or events, and the bits, that a block makes or sends.</summary>
internal sealed class DataMeter
{
    public long Samples { get; private set; }

    public double Bits { get; private set; }

    /// <summary>Counts a piece, and returns it.</summary>
    public Chunk Count(Chunk chunk)
    {
        Samples += (long)chunk.Length * chunk.Channels;
        Bits += chunk.Bits;
        return chunk;
    }
}
