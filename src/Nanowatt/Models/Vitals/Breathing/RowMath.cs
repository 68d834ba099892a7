using System.Numerics;
using System.Numerics.Tensors;
using FftFlat;

namespace Nanowatt.Vitals.Breathing;

/// <summary>Arithmetic on the short series of one window.</summary>
internal static class RowMath
{
    public static double Mean(ReadOnlySpan<double> row) => TensorPrimitives.Sum(row) / row.Length;

    public static double Dot(double[] a, double[] b) => TensorPrimitives.Dot<double>(a, b);

    public static double Rms(double[] row) => Math.Sqrt(Dot(row, row) / row.Length);

    /// <summary>The correlation coefficient of a centred row with itself some values later.</summary>
    public static double Likeness(double[] row, int lag)
    {
        double[] later = row[lag..];
        double[] earlier = row[..^lag];
        return Dot(later, earlier) / Math.Sqrt((Dot(later, later) * Dot(earlier, earlier)) + 1e-9);
    }

    public static double[] Minus(double[] a, double[] b)
    {
        double[] difference = new double[a.Length];
        TensorPrimitives.Subtract<double>(a, b, difference);
        return difference;
    }

    public static double[] Centred(double[] row)
    {
        double[] centred = new double[row.Length];
        TensorPrimitives.Subtract<double>(row, Mean(row), centred);
        return centred;
    }

    /// <summary>The weighted sum of rows.</summary>
    public static double[] Mix(double[][] rows, Func<int, double> weight)
    {
        double[] sum = new double[rows[0].Length];
        for (int row = 0; row < rows.Length; row++)
        {
            TensorPrimitives.MultiplyAdd<double>(rows[row], weight(row), sum, sum);
        }

        return sum;
    }

    public static double Quantile(double[] row, double share)
    {
        double[] sorted = [.. row];
        Array.Sort(sorted);
        return sorted[(int)(share * (row.Length - 1))];
    }

    /// <summary>Sums of the values before each index, from 0 to the length.</summary>
    public static double[] Cumulative(ReadOnlySpan<double> row)
    {
        double[] sums = new double[row.Length + 1];
        for (int i = 0; i < row.Length; i++)
        {
            sums[i + 1] = sums[i] + row[i];
        }

        return sums;
    }

    /// <summary>The value at a fractional index; the ends are held.</summary>
    public static double At(double[] row, double index)
    {
        int below = (int)Math.Clamp(index, 0, row.Length - 2);
        return double.Lerp(row[below], row[below + 1], Math.Clamp(index - below, 0, 1));
    }

    /// <summary>The mean of the values within <paramref name="reach"/> of each.</summary>
    public static double[] Smoothed(double[] row, int reach)
    {
        double[] sums = Cumulative(row);
        double[] means = new double[row.Length];
        for (int i = 0; i < row.Length; i++)
        {
            int first = Math.Max(0, i - reach);
            int end = Math.Min(row.Length, i + reach + 1);
            means[i] = (sums[end] - sums[first]) / (end - first);
        }

        return means;
    }

    /// <summary>
    /// A transform length that leaves room for filtering and correlating a row without wrapping round.
    /// </summary>
    public static int PaddedLength(int length) => (int)BitOperations.RoundUpToPowerOf2((uint)(2 * length));

    /// <summary>The bins from 0 to half the rate of a row padded with zeros.</summary>
    public static Complex[] Spectrum(double[] row, RealFourierTransform transform)
    {
        double[] padded = new double[transform.Length + 2];
        row.CopyTo(padded, 0);
        return transform.Forward(padded).ToArray();
    }

    /// <summary>The power in each bin, summed over spectra.</summary>
    public static double[] Power(IReadOnlyList<Complex[]> spectra)
    {
        double[] power = new double[spectra[0].Length];
        foreach (var bins in spectra)
        {
            for (int bin = 0; bin < power.Length; bin++)
            {
                power[bin] += (bins[bin].Real * bins[bin].Real) + (bins[bin].Imaginary * bins[bin].Imaginary);
            }
        }

        return power;
    }

    /// <summary>
    /// The orthogonal mixes of some rows, each with its mean square, by one-sided Jacobi rotations. There are nine rows
    /// at most, and loading a matrix library would take longer than the whole run.
    /// </summary>
    public static (double[] Weights, double Variance)[] PrincipalComponents(double[][] rows)
    {
        double[][] mixed = [.. rows.Select(row => rows.Select(other => Dot(row, other) / row.Length).ToArray())];
        double[][] weights = [.. rows.Select((_, row) => rows.Select((_, other) => row == other ? 1.0 : 0).ToArray())];
        for (int sweep = 0; sweep < 10; sweep++)
        {
            for (int p = 0; p < rows.Length; p++)
            {
                for (int q = 0; q < p; q++)
                {
                    double coupling = 2 * Dot(mixed[p], mixed[q]);
                    double difference = Dot(mixed[q], mixed[q]) - Dot(mixed[p], mixed[p]);
                    var (sin, cos) = Math.SinCos(Math.Atan2(coupling, difference) / 2);
                    Rotate(mixed[q], mixed[p], sin, cos);
                    Rotate(weights[q], weights[p], sin, cos);
                }
            }
        }

        return [.. weights.Zip(mixed, (vector, image) => (vector, Dot(vector, image)))];
    }

    private static void Rotate(double[] a, double[] b, double sin, double cos)
    {
        for (int i = 0; i < a.Length; i++)
        {
            (a[i], b[i]) = ((cos * a[i]) + (sin * b[i]), (cos * b[i]) - (sin * a[i]));
        }
    }
}
