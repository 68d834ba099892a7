using Nanowatt.Results;

namespace Nanowatt.Vitals.Spectra;

/// <summary>
/// A one-sided density in V²/Hz, at multiples of <paramref name="Step"/> hertz. Each bin's power is spread evenly over
/// its width.
/// </summary>
internal sealed record MeanSpectrum(double[] Density, double Step)
{
    public double Power(double from, double to) =>
        Enumerable.Range(0, Density.Length).Sum(bin => Density[bin] * Overlap(bin, from, to));

    /// <summary>The frequency that halves a band's power; NaN if it has none.</summary>
    public double Median(double from, double to)
    {
        double left = Power(from, to) / 2;
        for (int bin = 0; bin < Density.Length && left > 0; bin++)
        {
            double power = Density[bin] * Overlap(bin, from, to);
            if (power >= left)
            {
                return Math.Max(from, (bin - 0.5) * Step) + (left / Density[bin]);
            }

            left -= power;
        }

        return double.NaN;
    }

    public Plot Plot(string title, double to)
    {
        int[] bins = [.. Enumerable.Range(1, Density.Length - 1).Where(bin => bin * Step <= to)];
        return new Plot(
            title,
            new Axis("Frequency", "Hz"),
            new Axis("Density at the input", "V/√Hz", Logarithmic: true),
            [
                new Series(
                    "spectrum",
                    [.. bins.Select(bin => bin * Step)],
                    [.. bins.Select(bin => Math.Sqrt(Density[bin]))]
                ),
            ]
        );
    }

    private double Overlap(int bin, double from, double to) =>
        Math.Max(0, Math.Min(to, (bin + 0.5) * Step) - Math.Max(from, (bin - 0.5) * Step));
}
