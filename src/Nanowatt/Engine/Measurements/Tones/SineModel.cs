using System.Numerics;
using Nanowatt.Measurements.Spectra;

namespace Nanowatt.Measurements.Tones;

/// <summary>
/// An offset and the cosine and sine amplitudes of each frequency, with the mean squares of the record and of what they
/// leave.
/// </summary>
/// <param name="Offset">The constant term.</param>
/// <param name="Amplitudes">
/// Cosine as the real part and sine as the imaginary, with zero phase at the middle of the record.
/// </param>
/// <param name="Explained">The mean square of the fitted waveform.</param>
/// <param name="Total">The mean square of the record; NaN in a tapered fit.</param>
internal readonly record struct SineFit(double Offset, Complex[] Amplitudes, double Explained, double Total)
{
    /// <summary>The power of one sinusoid.</summary>
    public double Power(int index)
    {
        var amplitude = Amplitudes[index];
        return ((amplitude.Real * amplitude.Real) + (amplitude.Imaginary * amplitude.Imaginary)) / 2;
    }
}

/// <summary>
/// The least-squares fit of an offset and sinusoids of known frequencies to records of one length. With time counted
/// from the middle of the record the cosines and the sines are orthogonal, and the normal equations of each have a
/// closed form, so a fit takes one pass for each frequency.
/// </summary>
internal sealed class SineModel
{
    private readonly Taper taper;
    private readonly Sinusoid[] sinusoids;
    private readonly double[,] cosines;
    private readonly double[,] sines;

    public SineModel(Taper taper, params double[] frequencies)
    {
        this.taper = taper;
        sinusoids = Array.ConvertAll(frequencies, frequency => new Sinusoid(frequency, taper.Middle));
        cosines = Factor([0, .. frequencies], 1);
        sines = Factor(frequencies, -1);
    }

    public SineFit Fit(ReadOnlySpan<double> samples)
    {
        var weighted = taper.Weighted(samples);
        int count = sinusoids.Length;
        Span<double> even = stackalloc double[count + 1];
        Span<double> odd = stackalloc double[count];
        Moments moments = default;
        for (int k = 0; k < count; k++)
        {
            moments = sinusoids[k].Project(weighted);
            even[0] = moments.Sum / taper.Weight;
            even[k + 1] = moments.Cos / taper.Weight;
            odd[k] = moments.Sin / taper.Weight;
        }

        double explained = Solve(cosines, even) + Solve(sines, odd);
        var amplitudes = new Complex[count];
        for (int k = 0; k < count; k++)
        {
            amplitudes[k] = new Complex(even[k + 1], odd[k]);
        }

        return new SineFit(
            even[0],
            amplitudes,
            explained,
            taper.IsFlat ? moments.Squares / samples.Length : double.NaN
        );
    }

    /// <summary>Writes what a fit leaves of the samples; the residual may be the samples.</summary>
    public void Subtract(SineFit fit, ReadOnlySpan<double> samples, Span<double> residual)
    {
        Sums.Weigh(samples, fit.Offset, [], residual);
        for (int k = 0; k < sinusoids.Length; k++)
        {
            sinusoids[k].Add(-fit.Amplitudes[k], residual);
        }
    }

    /// <summary>
    /// The power of one sinusoid. Within a bin of half the rate its amplitude is ill defined, so there it is its mean
    /// square in the record.
    /// </summary>
    public double Power(SineFit fit, int index)
    {
        var amplitude = fit.Amplitudes[index];
        var frequency = sinusoids[index].Frequency;
        double beat = (0.5 - frequency) * taper.Length < 1 ? taper.MeanCosine(2 * frequency) : 0;
        return fit.Power(index)
            + (((amplitude.Real * amplitude.Real) - (amplitude.Imaginary * amplitude.Imaginary)) * beat / 2);
    }

    // Solves L·Lᵀ·x = b in place, and returns xᵀ·b.
    private static double Solve(double[,] lower, Span<double> b)
    {
        double explained = 0;
        for (int i = 0; i < b.Length; i++)
        {
            for (int k = 0; k < i; k++)
            {
                b[i] -= lower[i, k] * b[k];
            }

            b[i] /= lower[i, i];
            explained += b[i] * b[i];
        }

        for (int i = b.Length - 1; i >= 0; i--)
        {
            for (int k = i + 1; k < b.Length; k++)
            {
                b[i] -= lower[k, i] * b[k];
            }

            b[i] /= lower[i, i];
        }

        return explained;
    }

    // The Cholesky factor of the mean products of the cosines (sign 1) or the sines (-1). A column that
    // adds nothing to those before it, as one of the two at half the rate, gets an infinite pivot and so no amplitude.
    private double[,] Factor(double[] frequencies, int sign)
    {
        const double Degenerate = 1e-11;
        double[,] lower = new double[frequencies.Length, frequencies.Length];
        for (int i = 0; i < frequencies.Length; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                double atDifference = taper.MeanCosine(frequencies[i] - frequencies[j]);
                double atSum = taper.MeanCosine(frequencies[i] + frequencies[j]);
                double product = (atDifference + (sign * atSum)) / 2;
                for (int k = 0; k < j; k++)
                {
                    product -= lower[i, k] * lower[j, k];
                }

                if (j < i)
                {
                    lower[i, j] = product / lower[j, j];
                }
                else
                {
                    lower[i, j] = product > Degenerate ? Math.Sqrt(product) : double.PositiveInfinity;
                }
            }
        }

        return lower;
    }
}
