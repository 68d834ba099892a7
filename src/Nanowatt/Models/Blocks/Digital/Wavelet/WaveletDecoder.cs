namespace Nanowatt.Blocks.Digital.Wavelet;

/// <summary>
/// Restores the frames from the packets of a <see cref="WaveletEncoder"/> with the same settings, taken in order.
/// </summary>
internal sealed class WaveletDecoder(int channels, int frameLength, int levels)
{
    private readonly FrameCodec codec = new(channels, frameLength, levels);
    private readonly long[] codes = new long[channels * frameLength];

    /// <summary>
    /// Takes one packet off the stream, and returns its channels one after the other. The next call overwrites them.
    /// </summary>
    public ReadOnlySpan<long> Decode(ref ReadOnlySpan<byte> stream)
    {
        // The size comes seven bits to a byte, and a byte's top bit says that another follows.
        int size = 0;
        int used = 0;
        bool more = true;
        while (more)
        {
            size |= (stream[used] & 0x7F) << (7 * used);
            more = stream[used] >= 0x80;
            used++;
        }

        var coder = new RangeDecoder(stream.Slice(used, size));
        stream = stream[(used + size)..];
        int length = codec.CodeLength(ref coder, 0);
        for (int channel = 0; channel < channels; channel++)
        {
            var values = codes.AsSpan(channel * length, length);
            int coarseness = codec.Code(ref coder, channel, 0, values);
            codec.Restore(values, coarseness);
        }

        return codes.AsSpan(0, channels * length);
    }
}
