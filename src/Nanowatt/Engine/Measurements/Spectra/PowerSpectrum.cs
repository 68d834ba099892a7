using System.Numerics;
using MathNet.Numerics.IntegralTransforms;

namespace Nanowatt.Measurements.Spectra;

/// <summary>
/// The one-sided spectrum of windowed records of one length, scaled so that its bins add up to the mean square. It
/// keeps its plan and buffers.
/// </summary>
internal sealed class PowerSpectrum
{
    private readonly double[] weights;
    private readonly double[] power;
    private readonly double scale;
    private readonly PowerFft? fft;

    /// <param name="length">Samples in a record.</param>
    /// <param name="window">The window.</param>
    /// <param name="padded">
    /// Whether to fill the record up with zeros to a power of two, which is faster and makes the bins finer.
    /// </param>
    public PowerSpectrum(int length, Window window, bool padded = true)
    {
        Length = length;
        Size = padded ? (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(length, PowerFft.LeastSize)) : length;
        weights = window == Window.Rectangular ? [] : window.Values(length);
        (double sum, double squares) =
            window == Window.Rectangular ? (length, length) : (Sums.Of(weights), Sums.Dot(weights, weights));
        scale = 2 / (Size * squares);
        NoiseBins = Size * squares / (sum * sum);
        power = new double[(Size / 2) + 1];
        fft = Size >= PowerFft.LeastSize && BitOperations.IsPow2(Size) ? new PowerFft(Size) : null;
    }

    public int Length { get; }

    /// <summary>The size of the transform: bin k lies at k / Size cycles a sample.</summary>
    public int Size { get; }

    /// <summary>The equivalent noise bandwidth in bins: a tone's power is its peak bin times this.</summary>
    public double NoiseBins { get; }

    /// <summary>The bin nearest to a frequency in cycles a sample.</summary>
    public int BinOf(double frequency) => Math.Min((int)Math.Round(frequency * Size), Size / 2);

    /// <summary>The spectrum of a record less an offset. The next call overwrites it.</summary>
    public Span<double> Of(ReadOnlySpan<double> samples, double offset = 0)
    {
        var input = fft is null ? new double[Size] : fft.Input;
        Sums.Weigh(samples, offset, weights, input);
        input[Length..].Clear();
        if (fft is null)
        {
            TransformAnySize(input);
        }
        else
        {
            fft.Transform(scale, power);
        }

        power[0] /= 2;
        if (Size % 2 == 0)
        {
            power[^1] /= 2;
        }

        return power;
    }

    private void TransformAnySize(ReadOnlySpan<double> input)
    {
        var bins = Array.ConvertAll(input.ToArray(), value => new Complex(value, 0));
        Fourier.Forward(bins, FourierOptions.NoScaling);
        for (int k = 0; k < power.Length; k++)
        {
            power[k] = scale * ((bins[k].Real * bins[k].Real) + (bins[k].Imaginary * bins[k].Imaginary));
        }
    }
}
