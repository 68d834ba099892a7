using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using static Nanowatt.Measurements.Spectra.ComplexLanes;

namespace Nanowatt.Measurements.Spectra;

/// <summary>
/// The squared magnitudes of the DFT of a real record whose size is a power of two. As it lies in memory, the record is
/// eight interleaved subsequences, one in each SIMD lane. Those are transformed side by side, as complex sequences of
/// half the length, with no shuffle; one last radix-8 pass across the lanes joins them.
/// </summary>
internal sealed class PowerFft
{
    public const int LeastSize = 128;

    private const int Lanes = 8;
    private const int CacheLine = 64;

    private readonly double[] store;
    private readonly int aligned;
    private readonly int size;
    private readonly int points;
    private readonly double[][] twiddles;
    private readonly double[] unpacking;
    private readonly double[] joinCos;
    private readonly double[] joinSin;
    private readonly int[] reversed;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public PowerFft(int size)
    {
        this.size = size;
        points = size / (2 * Lanes);

        // A vector that straddles two cache lines takes twice as long to load or store.
        store = GC.AllocateUninitializedArray<double>(size + (2 * Lanes * Lanes) + Lanes, pinned: true);
        aligned = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(store, 0) & (CacheLine - 1)) / sizeof(double);

        (joinCos, joinSin) = Roots(size, points + Lanes);
        var (cos, sin) = Roots(2 * points, 2 * points);
        unpacking = new double[2 * (points + Lanes)];
        for (int k = 0; k < points + Lanes; k++)
        {
            (unpacking[2 * k], unpacking[(2 * k) + 1]) = (cos[k], sin[k]);
        }

        twiddles = new double[BitOperations.Log2((uint)points) + 1][];
        for (int length = points; length >= 4; length /= 4)
        {
            double[] table = new double[6 * length / 4];
            twiddles[BitOperations.Log2((uint)length)] = table;
            for (int i = 0; i < table.Length / 2; i++)
            {
                int root = i / 3 * ((i % 3) + 1) * (2 * points / length);
                (table[2 * i], table[(2 * i) + 1]) = (cos[root], sin[root]);
            }
        }

        reversed = new int[points];
        for (int k = 1; k < points; k++)
        {
            reversed[k] = (reversed[k / 2] / 2) + (k % 2 * (points / 2));
        }
    }

    /// <summary>Where the record goes. The transform overwrites it.</summary>
    public Span<double> Input => store.AsSpan(aligned, size);

    /// <summary>Writes scale · |X[k]|² for k from 0 to half the size.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Transform(double scale, Span<double> power)
    {
        var data = MemoryMarshal.Cast<double, ComplexLanes>(Input);
        var tile = MemoryMarshal.Cast<double, ComplexLanes>(store.AsSpan(aligned + size, 2 * Lanes * Lanes));
        var rows = MemoryMarshal.Cast<ComplexLanes, Vector512<double>>(tile);
        Split(data);
        for (int first = 0; first <= points; first += Lanes)
        {
            // Twice bin k of each lane's real sequence, from bins k and -k of its packed one.
            for (int k = first; k < first + Lanes; k++)
            {
                ComplexLanes up = data[reversed[k & (points - 1)]],
                    down = data[reversed[-k & (points - 1)]];
                tile[k - first] =
                    new ComplexLanes(up.Re + down.Re, up.Im - down.Im)
                    + (new ComplexLanes(up.Im + down.Im, down.Re - up.Re) * Broadcast(ref unpacking[2 * k]));
            }

            Transpose(rows);
            Transpose(rows[1..]);
            Turn(tile, new ComplexLanes(Vector512.Create(joinCos, first), Vector512.Create(joinSin, first)));
            Join(tile, first, scale / 4, power);
        }
    }

    // exp(-2πi·k/period) for the first k.
    private static (double[] Cos, double[] Sin) Roots(int period, int count)
    {
        double[] cos = new double[count],
            sin = new double[count];
        var root = new Sinusoid(1.0 / period);
        root.Add(Complex.One, cos);
        root.Add(-Complex.ImaginaryOne, sin);
        return (cos, sin);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Turn(Span<ComplexLanes> tile, ComplexLanes w1)
    {
        ComplexLanes w2 = w1 * w1,
            w3 = w2 * w1,
            w4 = w2 * w2;
        tile[7] *= w4 * w3;
        tile[6] *= w3 * w3;
        tile[5] *= w4 * w1;
        tile[4] *= w4;
        tile[3] *= w3;
        tile[2] *= w2;
        tile[1] *= w1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> Square(ComplexLanes x, double scale) =>
        Vector512.FusedMultiplyAdd(x.Re, x.Re, x.Im * x.Im) * scale;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> Mirrored(Vector512<double> x) =>
        Vector512.IsHardwareAccelerated
            ? Vector512.Shuffle(x, Vector512.Create(7L, 6, 5, 4, 3, 2, 1, 0))
            : Vector512.Create(
                Vector256.Shuffle(x.GetUpper(), Vector256.Create(3L, 2, 1, 0)),
                Vector256.Shuffle(x.GetLower(), Vector256.Create(3L, 2, 1, 0))
            );

    // An 8-point DFT. Its upper four outputs lie above half the size, and are the mirror images of the bins between the
    // lower four.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Join(Span<ComplexLanes> tile, int first, double scale, Span<double> power)
    {
        const double Root = 0.70710678118654752;
        int stride = 2 * points;
        int back = -first - (Lanes - 1);
        ComplexLanes s3 = tile[3] + tile[7],
            s2 = tile[2] + tile[6],
            s1 = tile[1] + tile[5],
            s0 = tile[0] + tile[4];
        ComplexLanes d3 = tile[3] - tile[7],
            d2 = tile[2] - tile[6],
            d1 = tile[1] - tile[5],
            d0 = tile[0] - tile[4];
        ComplexLanes a = s0 + s2,
            b = s1 + s3,
            c = s0 - s2,
            d = s1 - s3;
        Square(a + b, scale).CopyTo(power[first..]);
        Square(MinusI(c, d), scale).CopyTo(power[((2 * stride) + first)..]);
        Mirrored(Square(a - b, scale)).CopyTo(power[((4 * stride) + back)..]);
        Mirrored(Square(PlusI(c, d), scale)).CopyTo(power[((2 * stride) + back)..]);

        (a, b, c, d) = (MinusI(d0, d2), MinusI(d1, d3), PlusI(d0, d2), PlusI(d1, d3));
        b = new ComplexLanes((b.Re + b.Im) * Root, (b.Im - b.Re) * Root);
        d = new ComplexLanes((d.Im - d.Re) * Root, (d.Re + d.Im) * -Root);
        Square(a + b, scale).CopyTo(power[(stride + first)..]);
        Square(c + d, scale).CopyTo(power[((3 * stride) + first)..]);
        Mirrored(Square(a - b, scale)).CopyTo(power[((3 * stride) + back)..]);
        Mirrored(Square(c - d, scale)).CopyTo(power[(stride + back)..]);
    }

    // Radix-4 decimation in frequency, depth first so that the parts come to fit the cache. The bins end in
    // bit-reversed order.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Split(Span<ComplexLanes> data)
    {
        const int FitsCache = 128;
        int length = data.Length;
        for (; length >= 4; length /= 4)
        {
            int quarter = length / 4;
            double[] table = twiddles[BitOperations.Log2((uint)length)];
            for (int start = 0; start < data.Length; start += length)
            {
                for (int i = 0; i < quarter; i++)
                {
                    ref ComplexLanes x0 = ref data[start + i],
                        x1 = ref Unsafe.Add(ref x0, quarter),
                        x2 = ref Unsafe.Add(ref x1, quarter),
                        x3 = ref Unsafe.Add(ref x2, quarter);
                    ref double w = ref table[6 * i];
                    ComplexLanes a = x0 + x2,
                        b = x1 + x3,
                        c = x0 - x2,
                        d = x1 - x3;
                    x0 = a + b;
                    x1 = (a - b) * Broadcast(ref Unsafe.Add(ref w, 2));
                    x2 = MinusI(c, d) * Broadcast(ref w);
                    x3 = PlusI(c, d) * Broadcast(ref Unsafe.Add(ref w, 4));
                }
            }

            if (length > FitsCache)
            {
                for (int start = 0; start < length; start += quarter)
                {
                    Split(data.Slice(start, quarter));
                }

                return;
            }
        }

        for (int i = 0; length == 2 && i < data.Length; i += 2)
        {
            ComplexLanes a = data[i],
                b = data[i + 1];
            data[i] = a + b;
            data[i + 1] = a - b;
        }
    }
}
