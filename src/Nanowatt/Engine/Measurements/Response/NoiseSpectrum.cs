using Nanowatt.Measurements.Spectra;

namespace Nanowatt.Measurements.Response;

/// <summary>The spectrum of a record of noise.</summary>
internal sealed class NoiseSpectrum
{
    private readonly double[] bins;
    private readonly double width;

    /// <param name="noise">The record.</param>
    /// <param name="rate">Its rate.</param>
    /// <param name="spectrum">A plan for its length, kept from an earlier record; null to make one.</param>
    public NoiseSpectrum(ReadOnlySpan<double> noise, double rate, PowerSpectrum? spectrum = null)
    {
        spectrum ??= new PowerSpectrum(noise.Length, Window.Hann);
        bins = spectrum.Of(noise, Sums.Of(noise) / noise.Length).ToArray();
        width = rate / spectrum.Size;
    }

    /// <summary>The rms value between two frequencies in hertz.</summary>
    public double Rms(double from, double to) => Math.Sqrt(Sums.Of(bins.AsSpan(BinOf(from)..BinOf(to))));

    /// <summary>The rms value in one hertz, averaged over bands of a tenth of a decade or at least 16 bins.</summary>
    public IEnumerable<(double Frequency, double Density)> Densities()
    {
        static int EndOfBand(int from) => Math.Max(from + 16, (int)(from * 1.26));
        for (int from = 3; EndOfBand(from) < bins.Length; from = EndOfBand(from))
        {
            int to = EndOfBand(from);
            double power = Sums.Of(bins.AsSpan(from..to));
            yield return (width * Math.Sqrt((double)from * to), Math.Sqrt(power / (width * (to - from))));
        }
    }

    private int BinOf(double frequency) => (int)Math.Min(bins.Length, Math.Round(frequency / width));
}
