using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Nanowatt.Signals;

/// <summary>
/// Counter-based random numbers: draw n is a hash of the key and n alone, so results do not depend
/// on chunk size, thread count or the order of the draws. Use one stream for each source of noise.
/// </summary>
[SuppressMessage("Naming", "CA1711", Justification = "A stream of random numbers is the usual term.")]
public readonly struct NoiseStream(ulong seed)
{
    /// <summary>Draws in one vector.</summary>
    internal const int Lanes = 16;

    /// <summary>No normal draw lies further from zero than this.</summary>
    internal const float NormalLimit = 5.5f;

    private readonly ulong key = Mix(seed);

    /// <summary>An independent stream for a named purpose.</summary>
    public NoiseStream Fork(string purpose)
    {
        ulong hash = key;
        foreach (char letter in purpose)
        {
            hash = (hash ^ letter) * 0x100000001B3;
        }

        return new NoiseStream(hash);
    }

    /// <summary>An independent stream for a channel, stage or bit.</summary>
    public NoiseStream Fork(long number) => new(key ^ Mix((ulong)number));

    /// <summary>Draw <paramref name="index"/>, uniform between 0 and 1.</summary>
    public double Uniform(long index) => ((Mix(key + ((ulong)index * 0xD1342543DE82EF95)) >> 11) + 0.5) / (1L << 53);

    /// <summary>
    /// Draw <paramref name="index"/> of the standard normal distribution. In a loop, use <see cref="AddNormal"/> or
    /// <see cref="NormalVector"/>.
    /// </summary>
    public double Normal(long index) => NormalVector(index >> 4)[(int)(index & 15)];

    /// <summary>
    /// 32 random bits for each of draws 16·<paramref name="vector"/> to 16·<paramref name="vector"/> + 15.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Vector512<uint> BitsVector(long vector)
    {
        // The counter's bits above 32 move the key, so a stream does not repeat after 2^32 draws.
        ulong epoch = key + ((ulong)(vector >> 28) * 0x9E3779B97F4A7C15);
        var x =
            Vector512.Create(((uint)vector << 4) + (uint)epoch)
            + Vector512.Create(0u, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
        x = (x ^ (x >> 17)) * 0xED5AD4BB;
        x ^= Vector512.Create((uint)(epoch >> 32));
        x = (x ^ (x >> 11)) * 0xAC4C1B51;
        x = (x ^ (x >> 15)) * 0x31848BAB;
        return x ^ (x >> 14);
    }

    /// <summary>Standard normal draws 16·<paramref name="vector"/> to 16·<paramref name="vector"/> + 15.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Vector512<float> NormalVector(long vector) => NormalQuantile.Of(BitsVector(vector));

    /// <summary>Adds <paramref name="sigma"/> times the normal draws from <paramref name="firstIndex"/> on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddNormal(long firstIndex, double sigma, Span<double> values)
    {
        for (int i = 0; i < values.Length && sigma != 0; )
        {
            var draws = NormalVector((firstIndex + i) >> 4);
            int lane = (int)((firstIndex + i) & 15);
            if (lane == 0 && i + Lanes <= values.Length)
            {
                Span<double> low = values[i..];
                Span<double> high = values[(i + 8)..];
                (Vector512.Create<double>(low) + (Vector512.WidenLower(draws) * sigma)).CopyTo(low);
                (Vector512.Create<double>(high) + (Vector512.WidenUpper(draws) * sigma)).CopyTo(high);
                i += Lanes;
                continue;
            }

            for (; lane < Lanes && i < values.Length; lane++, i++)
            {
                values[i] += draws[lane] * sigma;
            }
        }
    }

    /// <summary>
    /// The first <paramref name="count"/> normal draws times <paramref name="sigma"/>: the mismatch of a die's
    /// elements.
    /// </summary>
    public double[] Normals(int count, double sigma = 1)
    {
        double[] draws = new double[count];
        AddNormal(0, sigma, draws);
        return draws;
    }

    // The SplitMix64 finaliser.
    private static ulong Mix(ulong x)
    {
        x += 0x9E3779B97F4A7C15;
        x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9;
        x = (x ^ (x >> 27)) * 0x94D049BB133111EB;
        return x ^ (x >> 31);
    }
}
