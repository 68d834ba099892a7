using System.Runtime.CompilerServices;

namespace Nanowatt.Blocks.Digital.Wavelet;

/// <summary>
/// One end of a binary range coder. The encoder writes the bit that it is given and the decoder reads one; both return
/// it.
/// </summary>
internal interface IBitCoder
{
    /// <summary>Codes a bit whose chance of being 0 is <paramref name="chance"/> in 65,536.</summary>
    int Code(int bit, uint chance);
}

/// <summary>
/// Narrows an interval of 32 bits by each bit's chance, and writes its leading bytes as they become fixed.
/// </summary>
internal struct RangeEncoder(List<byte> bytes) : IBitCoder
{
    private ulong low;
    private uint range = uint.MaxValue;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Code(int bit, uint chance)
    {
        uint bound = (range >> 16) * chance;
        uint mask = (uint)-bit;
        low += bound & mask;
        range = bound + ((range - bound - bound) & mask);
        while (range < 1 << 24)
        {
            Write(bytes, low);
            low = (low & 0xFFFFFF) << 8;
            range <<= 8;
        }

        return bit;
    }

    /// <summary>Ends with the one byte that, followed by zeros, lies inside the interval.</summary>
    public readonly void Finish() => Write(bytes, low + 0xFFFFFF);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Write(List<byte> bytes, ulong low)
    {
        // A carry runs back through the bytes that are already out.
        bool carry = low > uint.MaxValue;
        for (int i = bytes.Count - 1; carry; i--)
        {
            bytes[i]++;
            carry = bytes[i] == 0;
        }

        bytes.Add((byte)(low >> 24));
    }
}

/// <summary>Follows the encoder's interval. Past the end of its bytes it reads zeros.</summary>
internal ref struct RangeDecoder : IBitCoder
{
    private readonly ReadOnlySpan<byte> bytes;
    private int position;
    private uint offset;
    private uint range = uint.MaxValue;

    public RangeDecoder(ReadOnlySpan<byte> bytes)
    {
        this.bytes = bytes;
        while (position < 4)
        {
            Read();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Code(int bit, uint chance)
    {
        uint bound = (range >> 16) * chance;
        bit = offset >= bound ? 1 : 0;
        uint mask = (uint)-bit;
        offset -= bound & mask;
        range = bound + ((range - bound - bound) & mask);
        while (range < 1 << 24)
        {
            Read();
            range <<= 8;
        }

        return bit;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Read()
    {
        uint next = position < bytes.Length ? bytes[position] : 0u;
        offset = (offset << 8) | next;
        position++;
    }
}
