using Nanowatt.Results;
using Nanowatt.Signals;
using Nanowatt.Sources;

namespace Nanowatt.Blocks.Digital.Photometer;

/// <summary>A sample's measured concentration, and its true one if that is known.</summary>
internal sealed record AssaySample(double Time, double Absorbance, double Concentration, double? Reference);

/// <summary>
/// The samples of an assay. <paramref name="DetectionLimit"/> is the least concentration that one reading tells from
/// the blank.
/// </summary>
internal sealed record AssayFinding(IReadOnlyList<AssaySample> Samples, double DetectionLimit) : Finding
{
    private const string Unit = AssaySource.Concentration;
    private const int MostListed = 12;

    public override string Key => "assay";

    public override Line Headline => new("Detection limit", Quantity.Format(DetectionLimit, Unit, 2));

    private List<(double True, double Measured)> Known =>
        [
            .. Samples
                .Where(sample => sample.Reference is not null)
                .Select(sample => (sample.Reference!.Value, sample.Concentration)),
        ];

    private double? WorstError => Known.Max(pair => (double?)Math.Abs(pair.Measured - pair.True));

    /// <summary>
    /// The share of the true concentrations' variance that the measured ones explain, with no line fitted.
    /// </summary>
    private double? RSquared
    {
        get
        {
            var known = Known;
            if (known.Count < 2)
            {
                return null;
            }

            double mean = known.Average(pair => pair.True);
            double unexplained = known.Sum(pair => Math.Pow(pair.Measured - pair.True, 2));
            double total = known.Sum(pair => Math.Pow(pair.True - mean, 2));
            return 1 - (unexplained / total);
        }
    }

    public override void Write(Metrics group) =>
        group
            .Set("detection_limit_mol_per_l", DetectionLimit)
            .Set("worst_error_mol_per_l", WorstError)
            .Set("r_squared", RSquared)
            .Set("samples", Samples.Select(MetricsOf));

    public override IEnumerable<Line> Describe()
    {
        yield return new Line("Samples", ListSamples());
        if (WorstError is not null)
        {
            yield return new Line(
                "",
                $"within {Quantity.Format(WorstError, Unit, 2)} of the reference, R² {Quantity.Fixed(RSquared, "", 4)}"
            );
        }

        yield return Headline;
    }

    public override IEnumerable<Plot> Plots()
    {
        if (Known is { Count: > 0 } known)
        {
            double[] truth = [.. known.Select(pair => pair.True)];
            double[] ends = [0, truth.Max()];
            yield return new Plot(
                "Measured against true concentration",
                new Axis("True", Unit),
                new Axis("Measured", Unit),
                [
                    new Series("ideal", ends, ends, SeriesStyle.Dashed),
                    new Series("samples", truth, [.. known.Select(pair => pair.Measured)], SeriesStyle.Points),
                ]
            );
        }
    }

    private static Metrics MetricsOf(AssaySample sample) =>
        new Metrics()
            .Set("time_s", sample.Time)
            .Set("absorbance", sample.Absorbance)
            .Set("concentration_mol_per_l", sample.Concentration)
            .Set("reference_mol_per_l", sample.Reference);

    private string ListSamples()
    {
        if (Samples.Count == 0)
        {
            return "none";
        }

        var first = Samples.Take(MostListed).Select(sample => Quantity.Format(sample.Concentration, Unit));
        string listed = string.Join(", ", first);
        return Samples.Count > MostListed ? Invariant($"{listed} and {Samples.Count - MostListed:N0} more") : listed;
    }
}
