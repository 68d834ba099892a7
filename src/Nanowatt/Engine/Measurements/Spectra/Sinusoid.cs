using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Nanowatt.Measurements.Spectra;

/// <summary>The sums of x, x², x·cos and x·sin over a record.</summary>
internal readonly record struct Moments(double Sum, double Squares, double Cos, double Sin);

/// <summary>
/// The cosine and sine of one frequency, to add to a record or to project a record on. One block of them is tabulated
/// and turned to the phase of each block of the record, so the table stays in the cache and no error builds up.
/// </summary>
internal sealed class Sinusoid
{
    private const int Side = 16;
    private const int Block = Side * Side;

    private readonly double[] cos = new double[Block];
    private readonly double[] sin = new double[Block];
    private readonly double origin;

    /// <param name="frequency">Cycles a sample.</param>
    /// <param name="origin">The sample at which the phase is zero.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Sinusoid(double frequency, double origin = 0)
    {
        Frequency = frequency;
        this.origin = origin;
        for (int i = 0; i < Side; i++)
        {
            (sin[i], cos[i]) = double.SinCosPi(2 * frequency * i);
        }

        for (int start = Side; start < Block; start += Side)
        {
            var (s, c) = double.SinCosPi(2 * frequency * start);
            for (int i = 0; i < Side; i++)
            {
                cos[start + i] = (cos[i] * c) - (sin[i] * s);
                sin[start + i] = (sin[i] * c) + (cos[i] * s);
            }
        }
    }

    public double Frequency { get; }

    /// <summary>Where a frequency appears after sampling: 0 to 0.5 cycles a sample.</summary>
    public static double Alias(double frequency) => Math.Abs(frequency - Math.Round(frequency));

    /// <summary>Adds Re(amplitude)·cos + Im(amplitude)·sin to the samples from <paramref name="first"/> on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(Complex amplitude, Span<double> samples, long first = 0)
    {
        ReadOnlySpan<Vector512<double>> cosines = Vectors(cos);
        ReadOnlySpan<Vector512<double>> sines = Vectors(sin);
        for (int start = 0; start < samples.Length; start += Block)
        {
            var block = samples.Slice(start, Math.Min(Block, samples.Length - start));
            var (s, c) = PhaseAt(first + start);
            double a = (amplitude.Real * c) + (amplitude.Imaginary * s);
            double b = (amplitude.Imaginary * c) - (amplitude.Real * s);
            var vectors = MemoryMarshal.Cast<double, Vector512<double>>(block);
            for (int i = 0; i < vectors.Length; i++)
            {
                vectors[i] += (cosines[i] * a) + (sines[i] * b);
            }

            for (int i = 8 * vectors.Length; i < block.Length; i++)
            {
                block[i] += (cos[i] * a) + (sin[i] * b);
            }
        }
    }

    /// <summary>The moments of the samples from <paramref name="first"/> on, in one pass.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Moments Project(ReadOnlySpan<double> samples, long first = 0)
    {
        ReadOnlySpan<Vector512<double>> cosines = Vectors(cos);
        ReadOnlySpan<Vector512<double>> sines = Vectors(sin);
        Vector512<double> sum = default;
        Vector512<double> squares = default;
        Vector512<double> allCos = default;
        Vector512<double> allSin = default;
        for (int start = 0; start < samples.Length; start += Block)
        {
            var block = samples.Slice(start, Math.Min(Block, samples.Length - start));
            var (s, c) = PhaseAt(first + start);
            var vectors = Vectors(block);
            Vector512<double> onCos = default;
            Vector512<double> onSin = default;
            Vector512<double> plain = default;
            Vector512<double> squared = default;
            for (int i = 0; i < vectors.Length; i++)
            {
                var x = vectors[i];
                plain += x;
                squared += x * x;
                onCos += x * cosines[i];
                onSin += x * sines[i];
            }

            for (int i = 8 * vectors.Length; i < block.Length; i++)
            {
                var x = Vector512.CreateScalar(block[i]);
                plain += x;
                squared += x * x;
                onCos += x * cos[i];
                onSin += x * sin[i];
            }

            sum += plain;
            squares += squared;
            allCos += (onCos * c) - (onSin * s);
            allSin += (onSin * c) + (onCos * s);
        }

        return new Moments(Vector512.Sum(sum), Vector512.Sum(squares), Vector512.Sum(allCos), Vector512.Sum(allSin));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ReadOnlySpan<Vector512<double>> Vectors(ReadOnlySpan<double> values) =>
        MemoryMarshal.Cast<double, Vector512<double>>(values);

    private (double Sin, double Cos) PhaseAt(long sample) => double.SinCosPi(2 * Frequency * (sample - origin));
}
