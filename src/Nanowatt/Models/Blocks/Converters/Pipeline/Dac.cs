using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Nanowatt.Blocks.Converters.Pipeline;

/// <summary>
/// The level that a stage's capacitors take off the residue, in units of the reference. The die has one with the
/// true weights, and the digital side one with its estimates.
/// </summary>
internal readonly struct Dac
{
    private readonly Vector256<float> below;
    private readonly Vector256<float> half;
    private readonly Vector256<float> split;

    /// <param name="half">For each capacitor, the mean weight of its two halves, ideally 1/2.</param>
    /// <param name="split">For each capacitor, how far its first half lies above that mean.</param>
    public Dac(ReadOnlySpan<double> half, ReadOnlySpan<double> split)
    {
        // Past the last capacitor there is none to dither with, so the top code comes out undithered by itself.
        for (int i = 0; i < half.Length; i++)
        {
            Total += 2 * half[i];
            below = below.WithElement(i + 1, (float)Total);
            this.half = this.half.WithElement(i, (float)half[i]);
            this.split = this.split.WithElement(i, (float)split[i]);
        }
    }

    /// <summary>The weight of all capacitors together.</summary>
    public double Total { get; }

    /// <summary>The level of a stage with whole capacitors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector512<float> Level(Vector512<int> code) => Signed(Lookup(below, Vector512.Abs(code)), code);

    /// <summary>
    /// The level of a split stage. An odd code lies in the middle of a capacitor, and PN switches all of it in or out;
    /// an even code lies between two, and PN takes the half that SN picks to either reference. Without dither an odd
    /// code takes the first half.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector512<float> Level(Vector512<int> code, Vector512<float> pn, Vector512<float> sn)
    {
        var capacitor = Vector512.Abs(code) >> 1;
        var odd = (code << 31 >> 31).AsSingle();
        Vector512<float> mean = Lookup(half, capacitor);
        Vector512<float> excess = Lookup(split, capacitor);
        var undithered = Vector512.Equals(pn, Vector512<float>.Zero);
        var centre = Lookup(below, capacitor) + (odd & (mean + (excess & undithered)));
        return Signed(centre, code) - (pn * (mean + Vector512.AndNot(sn * excess, odd)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<float> Signed(Vector512<float> size, Vector512<int> code) =>
        size ^ (code & Vector512.Create(int.MinValue)).AsSingle();

    // Vector512.Shuffle falls back to a loop over the lanes, so narrower processors get two native shuffles.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<float> Lookup(Vector256<float> table, Vector512<int> index) =>
        Avx512F.IsSupported
            ? Avx512F.PermuteVar16x32(table.ToVector512Unsafe(), index)
            : Vector512.Create(
                Vector256.ShuffleNative(table, index.GetLower()),
                Vector256.ShuffleNative(table, index.GetUpper())
            );
}
