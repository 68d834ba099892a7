using System.Numerics;

namespace Nanowatt.Measurements.Linearity;

/// <summary>The codes of a converter: how many bits, and the lowest.</summary>
internal sealed record CodeRange(int Bits, double Lowest)
{
    /// <summary>The most bits whose codes are counted one by one.</summary>
    public const int MostCountedBits = 22;

    public double Count => Math.ScaleB(1, Bits);

    public double Middle => Lowest + ((Count - 1) / 2);

    /// <summary>
    /// The range of a capture; where it does not say, the narrowest that holds the samples, signed if any is negative.
    /// </summary>
    public static CodeRange Holding(double min, double max, int? bits, double? lowest)
    {
        bool signed = (lowest ?? min) < 0;
        int width = bits
            ?? BitOperations.Log2((ulong)Math.Max(1, Math.Max(max, -(lowest ?? min) - 1))) + (signed ? 2 : 1);
        return new CodeRange(width, lowest ?? (signed ? -Math.ScaleB(1, width - 1) : 0));
    }
}
