using System.Numerics;
using MathNet.Numerics.IntegralTransforms;
using Nanowatt.Measurements;
using Nanowatt.Measurements.Spectra;
using static Nanowatt.Tests.Engine.Measurements.Synthetic;

namespace Nanowatt.Tests.Engine.Measurements;

public sealed class SpectrumTests
{
    [Fact]
    public void The_transform_agrees_with_MathNet_at_every_size()
    {
        for (int size = PowerFft.LeastSize; size <= 1 << 16; size *= 2)
        {
            double[] samples = Record(size, _ => 0.3, 1),
                power = new double[(size / 2) + 1];
            var bins = Array.ConvertAll(samples, sample => new Complex(sample, 0));
            Fourier.Forward(bins, FourierOptions.NoScaling);
            var fft = new PowerFft(size);
            samples.CopyTo(fft.Input);
            fft.Transform(1, power);

            Assert.True(
                power.Select((bin, k) => Math.Abs(Math.Sqrt(bin) - bins[k].Magnitude)).Max() < 1e-11 * Math.Sqrt(size),
                $"size {size}"
            );
        }
    }

    [Theory]
    [InlineData(50, false)]
    [InlineData(1001, false)]
    [InlineData(1001, true)]
    [InlineData(4096, false)]
    public void The_bins_add_up_to_the_mean_square(int length, bool padded)
    {
        double[] samples = Record(length, _ => 0.3, 1);

        Assert.Equal(
            samples.Average(x => x * x),
            Sums.Of(new PowerSpectrum(length, Window.Rectangular, padded).Of(samples)),
            1e-12
        );
    }

    // From Harris (1978) and Heinzel, Rüdiger and Schilling (2002).
    [Theory]
    [InlineData(Window.Hann, 1.5)]
    [InlineData(Window.Hamming, 1.3628)]
    [InlineData(Window.Blackman, 1.7268)]
    [InlineData(Window.BlackmanHarris, 2.0044)]
    [InlineData(Window.FlatTop, 3.7702)]
    public void Windows_have_their_known_noise_bandwidth(Window window, double bins) =>
        Assert.Equal(bins, new PowerSpectrum(4096, window).NoiseBins, 0.0002);

    [Fact]
    public void The_seven_term_window_leaks_less_than_170_dB()
    {
        var bins = new PowerSpectrum(4096, Window.BlackmanHarris7).Of(Record(4096, n => Sine(1000.5, n, 4096)));

        Assert.True(Math.Max(bins[..993].ToArray().Max(), bins[1009..].ToArray().Max()) < 1e-17 * bins[1000]);
    }
}
