using System.Buffers.Binary;
using System.Runtime.CompilerServices;

namespace Nanowatt.Formats.Samples;

/// <summary>How samples are packed into bytes: a group of <see cref="Samples"/> takes <see cref="Bytes"/>.</summary>
internal interface ICodec
{
    static abstract int Samples { get; }

    static abstract int Bytes { get; }

    /// <summary>
    /// The sample at an index, counted from a group's start. At least four bytes follow the start of its group.
    /// </summary>
    static abstract double At(ReadOnlySpan<byte> bytes, int index);
}

internal readonly struct Signed8 : ICodec
{
    public static int Samples => 1;

    public static int Bytes => 1;

    public static double At(ReadOnlySpan<byte> bytes, int index) => (sbyte)bytes[index];
}

internal readonly struct Offset8 : ICodec
{
    public static int Samples => 1;

    public static int Bytes => 1;

    public static double At(ReadOnlySpan<byte> bytes, int index) => bytes[index] - 128;
}

internal readonly struct Signed16 : ICodec
{
    public static int Samples => 1;

    public static int Bytes => 2;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double At(ReadOnlySpan<byte> bytes, int index) =>
        BinaryPrimitives.ReadInt16LittleEndian(bytes.Slice(2 * index, 2));
}

internal readonly struct BigEndian16 : ICodec
{
    public static int Samples => 1;

    public static int Bytes => 2;

    public static double At(ReadOnlySpan<byte> bytes, int index) =>
        BinaryPrimitives.ReadInt16BigEndian(bytes.Slice(2 * index, 2));
}

internal readonly struct Offset16 : ICodec
{
    public static int Samples => 1;

    public static int Bytes => 2;

    public static double At(ReadOnlySpan<byte> bytes, int index) =>
        BinaryPrimitives.ReadUInt16LittleEndian(bytes.Slice(2 * index, 2)) - 32768;
}

internal readonly struct Signed24 : ICodec
{
    public static int Samples => 1;

    public static int Bytes => 3;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double At(ReadOnlySpan<byte> bytes, int index) =>
        BinaryPrimitives.ReadInt32LittleEndian(bytes.Slice(3 * index, 4)) << 8 >> 8;
}

internal readonly struct Signed32 : ICodec
{
    public static int Samples => 1;

    public static int Bytes => 4;

    public static double At(ReadOnlySpan<byte> bytes, int index) =>
        BinaryPrimitives.ReadInt32LittleEndian(bytes.Slice(4 * index, 4));
}

internal readonly struct Float32 : ICodec
{
    public static int Samples => 1;

    public static int Bytes => 4;

    public static double At(ReadOnlySpan<byte> bytes, int index) =>
        BinaryPrimitives.ReadSingleLittleEndian(bytes.Slice(4 * index, 4));
}

internal readonly struct Float64 : ICodec
{
    public static int Samples => 1;

    public static int Bytes => 8;

    public static double At(ReadOnlySpan<byte> bytes, int index) =>
        BinaryPrimitives.ReadDoubleLittleEndian(bytes.Slice(8 * index, 8));
}

/// <summary>WFDB format 212: two 12-bit samples, whose high nibbles share the middle byte.</summary>
internal readonly struct Packed212 : ICodec
{
    public static int Samples => 2;

    public static int Bytes => 3;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double At(ReadOnlySpan<byte> bytes, int index)
    {
        int word = BinaryPrimitives.ReadInt32LittleEndian(bytes.Slice(3 * (index >> 1), 4));
        return (index & 1) == 0 ? word << 20 >> 20 : (word << 16 >> 28 << 8) | ((word >> 16) & 0xFF);
    }
}

/// <summary>
/// WFDB format 310: bits 1 to 10 of two 16-bit words, and a third sample from the top five bits of each.
/// </summary>
internal readonly struct Packed310 : ICodec
{
    public static int Samples => 3;

    public static int Bytes => 4;

    public static double At(ReadOnlySpan<byte> bytes, int index)
    {
        int word = BinaryPrimitives.ReadInt32LittleEndian(bytes.Slice(4 * (index / 3), 4));
        return (index % 3) switch
        {
            0 => word << 21 >> 22,
            1 => word << 5 >> 22,
            _ => (word >> 27 << 5) | ((word >> 11) & 0x1F),
        };
    }
}

/// <summary>WFDB format 311: three 10-bit samples from the bottom of a 32-bit word up.</summary>
internal readonly struct Packed311 : ICodec
{
    public static int Samples => 3;

    public static int Bytes => 4;

    public static double At(ReadOnlySpan<byte> bytes, int index) =>
        BinaryPrimitives.ReadInt32LittleEndian(bytes.Slice(4 * (index / 3), 4)) << (22 - (10 * (index % 3))) >> 22;
}
