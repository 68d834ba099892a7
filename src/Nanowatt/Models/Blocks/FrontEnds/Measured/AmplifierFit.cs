using System.Numerics;
using Nanowatt.Signals;

namespace Nanowatt.Blocks.FrontEnds.Measured;

/// <summary>Turns a measured amplifier's curves into filters for the rate at which it is simulated.</summary>
internal sealed class AmplifierFit
{
    private const int PointsPerDecade = 10;

    // The curves are carried on for this ratio below their first point, so that a high-pass blocks DC.
    private const double Extension = 100;

    private readonly MeasuredAmplifierParameters measured;
    private readonly BodeCurve magnitude;
    private readonly double[] logFrequencies;
    private readonly double turn;

    public AmplifierFit(MeasuredAmplifierParameters measured, double rate)
    {
        this.measured = measured;
        var response = measured.Response;
        magnitude = response.Magnitude();
        logFrequencies = [.. measured.Frequencies.Select(frequency => Math.Log(frequency))];

        // An inverting amplifier is wired with its inputs swapped.
        turn = measured.Phases.Count == 0 ? 0 : 180 * Math.Round(measured.Phases[response.Peak] / 180);

        double lowest = Math.Min(measured.Frequencies[0], rate / 100) / Extension;
        double[] grid = BodeCurve.Grid(
            lowest,
            Math.Max(100 * lowest, Math.Min(rate, measured.Frequencies[^1])),
            PointsPerDecade
        );
        Signal = Rational.Fit(grid, [.. grid.Select(At)]);
        Noise = measured.Noise.Any(density => density > 0) ? Shaping(rate) : null;

        // What lags in the upper pass band, beyond the high-pass's lead, is a plain delay.
        double frequency = Math.Min(response.HighCorner ?? measured.Frequencies[^1], rate / 4) / 8;
        Delay =
            Math.Max(0, Math.Atan((response.LowCorner ?? 0) / frequency) - At(frequency).Phase)
            / (2 * Math.PI * frequency);
    }

    public Rational Signal { get; }

    /// <summary>What makes the output's noise of white samples with a variance of 1; null if there is none.</summary>
    public Rational? Noise { get; }

    /// <summary>In seconds.</summary>
    public double Delay { get; }

    private Complex At(double frequency)
    {
        if (measured.Phases.Count == 0 || frequency < measured.Frequencies[0] || frequency > measured.Frequencies[^1])
        {
            return magnitude.MinimumPhaseAt(frequency);
        }

        double degrees = BodeCurve.Along(logFrequencies, measured.Phases, Math.Log(frequency)) - turn;
        return Complex.FromPolarCoordinates(magnitude.At(frequency), double.DegreesToRadians(degrees));
    }

    // The spectrum is folded about half the rate, as a sampler would fold it, and fitted at the frequencies that the
    // bilinear transform will move it back from.
    private Rational Shaping(double rate)
    {
        var density = new BodeCurve(measured.NoiseFrequencies, measured.Noise);
        double first = measured.NoiseFrequencies[0];
        double last = measured.NoiseFrequencies[^1];
        double Output(double frequency) =>
            Math.Pow(density.At(Math.Clamp(frequency, first, last)) * magnitude.At(frequency), 2);

        double Folded(double frequency)
        {
            double sum = Output(frequency);
            for (double image = rate; image - frequency <= Math.Min(last, 1e4 * rate); image += rate)
            {
                sum += Output(image - frequency) + Output(image + frequency);
            }

            return Math.Sqrt(sum * rate / 2);
        }

        double[] warped = BodeCurve.Grid(Math.Min(first, rate / 100), 10 * rate, PointsPerDecade);
        var levels = warped.Select(frequency => Folded(rate / Math.PI * Math.Atan(Math.PI * frequency / rate)));
        var shape = new BodeCurve(warped, [.. levels]);
        return Rational.Fit(warped, [.. warped.Select(shape.MinimumPhaseAt)]);
    }
}
