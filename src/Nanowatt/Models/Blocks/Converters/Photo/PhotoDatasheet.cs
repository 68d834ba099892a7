using Nanowatt.Results;
using Nanowatt.Signals;
using Nanowatt.Sources;

namespace Nanowatt.Blocks.Converters.Photo;

/// <summary>A photodetector's datasheet.</summary>
/// <param name="Response">The design's amperes for each W/cm².</param>
/// <param name="Dark">The readings in the dark.</param>
/// <param name="Levels">The readings in steady light, ascending, with the knee in the middle.</param>
internal sealed record PhotoDatasheet(
    double Response,
    LightFinding Dark,
    IReadOnlyList<(double Irradiance, LightFinding Light)> Levels
) : Finding
{
    public const string JsonKey = "photodetector";

    private const double Accuracy = 0.01;

    public override string Key => JsonKey;

    public override Line Headline => new("Dynamic range", Quantity.Fixed(DynamicRange, "dB"));

    /// <summary>
    /// The light whose current equals the noise of one reading in the dark; NaN if there is no noise.
    /// </summary>
    private double Least => Dark.Spread > 1e-6 * Math.Abs(Dark.Current) ? Dark.Spread / Response : double.NaN;

    /// <summary>The brightest light up to which every level from the knee on reads true.</summary>
    private double Most =>
        Levels.Skip(Levels.Count / 2).TakeWhile(ReadsTrue).Select(level => level.Irradiance).LastOrDefault(double.NaN);

    private double DynamicRange => Physics.AmplitudeToDb(Most / Least);

    public override void Write(Metrics group) =>
        group
            .Set("response_a_cm2_per_w", Response)
            .Set("dark_current_a", Dark.Current)
            .Set("noise_a", Dark.Spread)
            .Set("least_w_per_cm2", Least)
            .Set("most_w_per_cm2", Most)
            .Set("dynamic_range_db", DynamicRange)
            .Set("longest_conversion_s", Dark.Longest);

    public override IEnumerable<Line> Describe()
    {
        yield return new Line("Response", $"{Quantity.Format(Response * 1e-6, "A")} for each µW/cm²");

        string noise = $"{Quantity.Format(Dark.Spread, "A")} rms of noise on each reading";
        yield return new Line("In the dark", $"{Quantity.Format(Dark.Current, "A")}, with {noise}");

        string from = double.IsNaN(Least)
            ? "up"
            : $"{Quantity.Fixed(DynamicRange, "dB")}: from {Light(Least)}, equal to the noise,";
        yield return new Line("Range", $"{from} to {Light(Most)}, still read within 1 %");

        string bound = Dark.Conversions > 0 ? "at most" : "and more";
        yield return new Line("Conversion", $"{Quantity.Format(Dark.Longest, "s")} {bound}, in the dark");
    }

    public override IEnumerable<Plot> Plots()
    {
        var irradiance = new Axis("Irradiance", LightSource.Irradiance, Logarithmic: true);
        double[] irradiances = [.. Levels.Select(level => level.Irradiance)];
        Plot Against(string title, Axis axis, Func<LightFinding, double> value)
        {
            double[] values = [.. Levels.Select(level => value(level.Light))];
            var series = new Series(axis.Label, irradiances, values, SeriesStyle.LineAndPoints);
            return new Plot(title, irradiance, axis, [series]);
        }
        var current = new Axis("Current", "A", Logarithmic: true);
        var width = new Axis("Pulse width", "s", Logarithmic: true);
        yield return Against("Reading against light", current, light => light.Current);
        yield return Against("Conversion time against light", width, light => light.Time / light.Conversions);
    }

    private bool ReadsTrue((double Irradiance, LightFinding Light) level)
    {
        double dark = Dark.Conversions > 0 ? Dark.Current : 0;
        double gain = (level.Light.Current - dark) / (level.Irradiance * Response);
        return Math.Abs(gain - 1) <= Accuracy;
    }

    private static string Light(double irradiance) => Quantity.Format(irradiance, LightSource.Irradiance, 2);
}
