using System.Numerics;

namespace Nanowatt.Signals;

/// <summary>
/// A magnitude against frequency: straight between its points on log axes, and on at its ends' slopes.
/// </summary>
internal sealed class BodeCurve(IReadOnlyList<double> frequencies, IReadOnlyList<double> magnitudes)
{
    private readonly double[] logFrequencies = [.. frequencies.Select(frequency => Math.Log(frequency))];
    private readonly double[] logMagnitudes = [.. magnitudes.Select(magnitude => Math.Log(Math.Max(magnitude, 1e-30)))];

    /// <summary>Frequencies in equal ratios from one to another, at least so many to a decade.</summary>
    public static double[] Grid(double from, double to, int perDecade)
    {
        int steps = Math.Max(2, (int)Math.Ceiling(Math.Log10(to / from) * perDecade));
        return [.. Enumerable.Range(0, steps + 1).Select(step => from * Math.Pow(to / from, (double)step / steps))];
    }

    /// <summary>The value at x of the line through the two nearest of some ascending points.</summary>
    public static double Along(double[] xs, IReadOnlyList<double> ys, double x)
    {
        int found = Array.BinarySearch(xs, x);
        int right = Math.Clamp(found < 0 ? ~found : found, 1, xs.Length - 1);
        return double.Lerp(ys[right - 1], ys[right], (x - xs[right - 1]) / (xs[right] - xs[right - 1]));
    }

    public double At(double frequency) => Math.Exp(LogAt(Math.Log(frequency)));

    /// <summary>The response of the minimum-phase circuit with this magnitude, by Bode's gain-phase relation.</summary>
    public Complex MinimumPhaseAt(double frequency)
    {
        const double Step = 0.04;
        const int Steps = 300;
        double centre = Math.Log(frequency);
        double sum = 0;
        for (int i = 0; i < Steps; i++)
        {
            double distance = (i + 0.5) * Step;
            sum += (LogAt(centre + distance) - LogAt(centre - distance)) / Math.Sinh(distance);
        }

        return Complex.FromPolarCoordinates(At(frequency), sum * Step / Math.PI);
    }

    private double LogAt(double logFrequency) => Along(logFrequencies, logMagnitudes, logFrequency);
}
