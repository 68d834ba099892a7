using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Nanowatt.Measurements.Spectra;

/// <summary>
/// Whole-record arithmetic. TensorPrimitives does the same, but compiling its generics takes longer than a whole
/// analysis.
/// </summary>
internal static class Sums
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Of(ReadOnlySpan<double> x)
    {
        Vector512<double> sum = default;
        foreach (var vector in MemoryMarshal.Cast<double, Vector512<double>>(x))
        {
            sum += vector;
        }

        double total = Vector512.Sum(sum);
        foreach (double rest in x[(x.Length & ~7)..])
        {
            total += rest;
        }

        return total;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        ReadOnlySpan<Vector512<double>> xs = MemoryMarshal.Cast<double, Vector512<double>>(x),
            ys = MemoryMarshal.Cast<double, Vector512<double>>(y);
        Vector512<double> sum = default;
        for (int i = 0; i < xs.Length; i++)
        {
            sum += xs[i] * ys[i];
        }

        double total = Vector512.Sum(sum);
        for (int i = x.Length & ~7; i < x.Length; i++)
        {
            total += x[i] * y[i];
        }

        return total;
    }

    /// <summary>Writes (x - offset) · weight; no weights are all 1. The result may be x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Weigh(ReadOnlySpan<double> x, double offset, ReadOnlySpan<double> weights, Span<double> result)
    {
        ReadOnlySpan<Vector512<double>> xs = MemoryMarshal.Cast<double, Vector512<double>>(x),
            ws = MemoryMarshal.Cast<double, Vector512<double>>(weights);
        var results = MemoryMarshal.Cast<double, Vector512<double>>(result);
        var shift = Vector512.Create(offset);
        for (int i = 0; i < xs.Length; i++)
        {
            results[i] = weights.IsEmpty ? xs[i] - shift : (xs[i] - shift) * ws[i];
        }

        for (int i = x.Length & ~7; i < x.Length; i++)
        {
            result[i] = (x[i] - offset) * (weights.IsEmpty ? 1 : weights[i]);
        }
    }

    /// <summary>
    /// The i-th of a sequence of indices that covers a record evenly, and keeps step with no period in it: the
    /// multiples of a large prime.
    /// </summary>
    public static int Scattered(int i, int length) => (int)(i * 2_654_435_761L % length);

    /// <summary>The index of the first of the largest values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Peak(ReadOnlySpan<double> x)
    {
        var vectors = MemoryMarshal.Cast<double, Vector512<double>>(x);
        int best = 0;
        var record = Vector512.Create(x[0]);
        for (int i = 0; i <= vectors.Length; i++)
        {
            if (i == vectors.Length || Vector512.GreaterThanAny(vectors[i], record))
            {
                for (int k = 8 * i; k < Math.Min((8 * i) + 8, x.Length); k++)
                {
                    best = x[k] > x[best] ? k : best;
                }

                record = Vector512.Create(x[best]);
            }
        }

        return best;
    }
}
