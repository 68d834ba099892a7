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

    /// <summary>The light whose current equals the noise of one reading in the dark; NaN if there is no noise.</summary>
    private double Least => Dark.Spread > 1e-6 * Math.Abs(Dark.Current) ? Dark.Spread / Response : double.NaN;

    /// <summary>The brightest light up to which every level from the knee on reads true.</summary>
    private double Most =>
        Levels
            .Skip(Levels.Count / 2)
            .TakeWhile(level =>
                Math.Abs(
                    ((level.Light.Current - (Dark.Conversions > 0 ? Dark.Current : 0)) / (level.Irradiance * Response))
                        - 1
                ) <= Accuracy
            )
            .Select(level => level.Irradiance)
            .LastOrDefault(double.NaN);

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

    public override IEnumerable<Line> Describe() =>
        [
            new("Response", $"{Quantity.Format(Response * 1e-6, "A")} for each µW/cm²"),
            new(
                "In the dark",
                $"{Quantity.Format(Dark.Current, "A")}, with {Quantity.Format(Dark.Spread, "A")} rms of noise on each reading"
            ),
            new(
                "Range",
                (
                    double.IsNaN(Least)
                        ? "up"
                        : $"{Quantity.Fixed(DynamicRange, "dB")}: from {Light(Least)}, equal to the noise,"
                ) + $" to {Light(Most)}, still read within 1 %"
            ),
            new(
                "Conversion",
                $"{Quantity.Format(Dark.Longest, "s")} {(Dark.Conversions > 0 ? "at most" : "and more")}, in the dark"
            ),
        ];

    public override IEnumerable<Plot> Plots()
    {
        Plot Against(string title, Axis axis, Func<LightFinding, double> value) =>
            new(
                title,
                new Axis("Irradiance", LightSource.Irradiance, Logarithmic: true),
                axis,
                [
                    new Series(
                        axis.Label,
                        [.. Levels.Select(level => level.Irradiance)],
                        [.. Levels.Select(level => value(level.Light))],
                        SeriesStyle.LineAndPoints
                    ),
                ]
            );
        yield return Against("Reading against light", new Axis("Current", "A", Logarithmic: true), light =>
            light.Current
        );
        yield return Against("Conversion time against light", new Axis("Pulse width", "s", Logarithmic: true), light =>
            light.Time / light.Conversions
        );
    }

    private static string Light(double irradiance) => Quantity.Format(irradiance, LightSource.Irradiance, 2);
}
