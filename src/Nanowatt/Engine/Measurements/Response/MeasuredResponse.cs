using Nanowatt.Results;
using Nanowatt.Signals;

namespace Nanowatt.Measurements.Response;

/// <summary>A front end as a simulator's AC and noise analyses, or an analyser, show it.</summary>
/// <param name="Frequencies">Ascending, in hertz.</param>
/// <param name="Gains">In dB, at each frequency.</param>
/// <param name="Phases">In degrees, with no jumps; empty if they are not known.</param>
internal sealed record MeasuredResponse(
    IReadOnlyList<double> Frequencies,
    IReadOnlyList<double> Gains,
    IReadOnlyList<double> Phases
) : Finding
{
    private const double HalfPower = 3.0103;

    public IReadOnlyList<double> NoiseFrequencies { get; init; } = [];

    /// <summary>The noise density at the input, in V/√Hz.</summary>
    public IReadOnlyList<double> Noise { get; init; } = [];

    public override string Key => FrontEndFigures.JsonKey;

    public override Line Headline => new("Gain", Quantity.Fixed(Gains[Peak], "dB"));

    /// <summary>The index of the highest gain.</summary>
    public int Peak => Gains.Index().MaxBy(point => point.Item).Index;

    /// <summary>Where the gain has fallen by 3 dB below the peak; null if the curve ends before.</summary>
    public double? LowCorner => Corner(-1);

    public double? HighCorner => Corner(1);

    public BodeCurve Magnitude() => new(Frequencies, [.. Gains.Select(Physics.AmplitudeFromDb)]);

    public override void Write(Metrics group)
    {
        var (from, to, noise) = NoiseInBand();
        group.Set("gain_db", Gains[Peak]).Set("low_corner_hz", LowCorner).Set("high_corner_hz", HighCorner);
        group.Set("noise_v", noise).Set("noise_from_hz", from).Set("noise_to_hz", to);
    }

    public override IEnumerable<Line> Describe()
    {
        static string Edge(double? corner, string beyond, double end) =>
            corner is null ? $"{beyond} {Quantity.Format(end, "Hz")}" : Quantity.Format(corner, "Hz");

        yield return Headline;
        yield return new Line(
            "Band",
            $"{Edge(LowCorner, "below", Frequencies[0])} to {Edge(HighCorner, "above", Frequencies[^1])}"
        );
        if (NoiseInBand() is (var from, var to, { } noise))
        {
            string band = $"{Quantity.Format(from, "Hz")} to {Quantity.Format(to, "Hz")}";
            yield return new Line("Noise", $"{Quantity.Format(noise, "V")} rms at the input, {band}");
        }
    }

    public override IEnumerable<Plot> Plots()
    {
        var frequency = new Axis("Frequency", "Hz", Logarithmic: true);
        yield return new Plot(
            "Frequency response",
            frequency,
            new Axis("Gain", "dB"),
            [new("gain", Frequencies, Gains)]
        );
        yield return new Plot(
            "Noise at the input",
            frequency,
            new Axis("Density", "V/√Hz", Logarithmic: true),
            [new("noise", NoiseFrequencies, Noise)]
        );
    }

    private double? Corner(int direction)
    {
        int peak = Peak;
        double level = Gains[peak] - HalfPower;
        for (int i = peak + direction; i >= 0 && i < Gains.Count; i += direction)
        {
            if (Gains[i] <= level)
            {
                double share = (level - Gains[i]) / (Gains[i - direction] - Gains[i]);
                return Frequencies[i] * Math.Pow(Frequencies[i - direction] / Frequencies[i], share);
            }
        }

        return null;
    }

    // As on the bench: the output's noise from 0.5 to 100 Hz, or as much of that as is known, over the highest gain.
    private (double? From, double? To, double? Noise) NoiseInBand()
    {
        if (Noise.Count == 0 || NoiseFrequencies[0] >= 100 || NoiseFrequencies[^1] <= 0.5)
        {
            return default;
        }

        double[] grid = BodeCurve.Grid(Math.Max(0.5, NoiseFrequencies[0]), Math.Min(100, NoiseFrequencies[^1]), 100);
        var density = new BodeCurve(NoiseFrequencies, Noise);
        var gain = Magnitude();
        double power = 0;
        for (int i = 1; i < grid.Length; i++)
        {
            double middle = Math.Sqrt(grid[i] * grid[i - 1]);
            power += Math.Pow(density.At(middle) * gain.At(middle), 2) * (grid[i] - grid[i - 1]);
        }

        return (grid[0], grid[^1], Math.Sqrt(power) / Physics.AmplitudeFromDb(Gains[Peak]));
    }
}
