using Nanowatt.Results;

namespace Nanowatt.Studies.Sweeps;

/// <summary>A sweep's curves, histograms, and power-against-quality fronts.</summary>
internal static class SweepPlots
{
    private const int MostFigures = 6;
    private const int MostCurves = 10;

    public static IEnumerable<Plot> Of(SweepResult result)
    {
        var (plan, points) = (result.Plan, result.Points);
        var figures = plan.Keys.Index().Take(MostFigures).ToList();
        int power = plan.Keys.ToList().IndexOf(MetricKey.Power);
        if (points.Count > 1)
        {
            foreach (
                var (column, key) in figures.Where(figure =>
                    power >= 0 && !figure.Item.StartsWith("power.", StringComparison.Ordinal)
                )
            )
            {
                yield return Front(
                    key,
                    plan.Requirements,
                    points.Select(point => (point.Figures[power].Mean, point.Figures[column].Mean)).ToList()
                );
            }

            foreach (var (column, key) in figures)
            {
                yield return Curves(
                    plan,
                    points,
                    AxisOf(key),
                    (point, share) => point.Figures[column].Quantile(share),
                    plan.Requirements.Where(requirement => requirement.Key == key)
                );
            }

            if (plan.Requirements.Count > 0)
            {
                yield return Curves(
                    plan,
                    points,
                    new Axis("Yield", "%"),
                    (point, share) =>
                        point.Yield is { } yield
                            ? 100
                                * (
                                    share < 0.5 ? yield.Low
                                    : share > 0.5 ? yield.High
                                    : yield.Share
                                )
                            : double.NaN,
                    []
                );
            }
        }

        if (points.Any(point => point.Dies > 1))
        {
            foreach (var (column, key) in figures)
            {
                yield return Histograms(plan, points, column, key);
            }
        }
    }

    /// <summary>Designs by cost and quality, with a line through those that no cheaper design beats.</summary>
    public static Plot Front(
        string key,
        IReadOnlyList<Requirement> requirements,
        List<(double Cost, double Quality)> designs,
        string cost = MetricKey.Power
    )
    {
        designs =
        [
            .. designs.Where(design => double.IsFinite(design.Cost + design.Quality)).OrderBy(design => design.Cost),
        ];
        var limits = requirements.Where(requirement => requirement.Key == key).ToList();

        // Where no requirement says which way is better, it is the way that more power buys.
        int half = designs.Count / 2;
        double better =
            limits.Count > 0 ? (limits[0].Relation[0] == '<' ? -1 : 1)
            : designs.TakeLast(half).Sum(design => design.Quality) >= designs.Take(half).Sum(design => design.Quality)
                ? 1
            : -1;
        List<(double Cost, double Quality)> front = [];
        front.AddRange(
            designs.Where(design => front.Count == 0 || better * design.Quality > better * front[^1].Quality)
        );
        double[] costs = [.. designs.Select(design => design.Cost)];
        return new Plot(
            $"{key} against {cost}",
            AxisOf(cost) with
            {
                Logarithmic = IsWide(costs),
            },
            AxisOf(key),
            [
                new Series("designs", costs, [.. designs.Select(design => design.Quality)], SeriesStyle.Points),
                new Series(
                    "front",
                    [.. front.Select(design => design.Cost)],
                    [.. front.Select(design => design.Quality)],
                    SeriesStyle.Steps
                ),
                .. Limits(limits, costs),
            ]
        );
    }

    private static Axis AxisOf(string key) => new(key, MetricKey.Unit(key));

    private static bool IsWide(double[] values) =>
        values.Length > 0 && values.Min() > 0 && values.Max() >= 20 * values.Min();

    private static IEnumerable<Series> Limits(IEnumerable<Requirement> limits, double[] x) =>
        limits
            .Where(_ => x.Length > 0)
            .Select(limit => new Series(
                limit.Show(),
                [x.Min(), x.Max()],
                [limit.Limit, limit.Limit],
                SeriesStyle.Dashed
            ));

    // The variable with the most levels runs along X; the others make a curve for each of their combinations.
    private static Plot Curves(
        SweepPlan plan,
        IReadOnlyList<SweepPoint> points,
        Axis y,
        Func<SweepPoint, double, double> quantile,
        IEnumerable<Requirement> limits
    )
    {
        var (axis, along) = plan
            .Grid.Variables.Index()
            .MaxBy(variable => (variable.Item.IsNumeric, variable.Item.Levels.Count));
        bool numeric = along.IsNumeric;
        double X(SweepPoint point) => Variable.NumberOf(along.Levels[point.Levels[axis]]) ?? 0;
        var others = new Grid([.. plan.Grid.Variables.Where((_, index) => index != axis)]);
        var curves = points
            .GroupBy(point => others.Show([.. point.Levels.Where((_, index) => index != axis)]))
            .ToList();
        Series Curve(string name, IEnumerable<SweepPoint> curve, double share, SeriesStyle style) =>
            numeric
                ? new Series(
                    name,
                    [.. curve.OrderBy(X).Select(X)],
                    [.. curve.OrderBy(X).Select(point => quantile(point, share))],
                    style
                )
                : Series.Categories(
                    name,
                    [.. curve.Select(point => along.Show(point.Levels[axis]))],
                    [.. curve.Select(point => quantile(point, share))]
                );

        List<Series> series =
        [
            .. curves
                .Take(MostCurves)
                .Select(curve =>
                    Curve(curve.Key.Length > 0 ? curve.Key : y.Label, curve, 0.5, SeriesStyle.LineAndPoints)
                ),
        ];
        if (numeric && curves.Count == 1 && plan.Dies > 1)
        {
            series.AddRange(
                Curve("low", curves[0], 0.05, SeriesStyle.Dashed),
                Curve("high", curves[0], 0.95, SeriesStyle.Dashed)
            );
        }

        double[] x = numeric ? [.. points.Select(X)] : [];
        string title =
            $"{y.Label} against {along.Key}"
            + (curves.Count > MostCurves ? $" (the first {MostCurves} of {curves.Count} curves)" : "");
        return new Plot(
            title,
            new Axis(along.Key, numeric ? along.Unit : "", IsWide(x)),
            y,
            [.. series, .. Limits(limits, x)]
        );
    }

    private static Plot Histograms(SweepPlan plan, IReadOnlyList<SweepPoint> points, int column, string key)
    {
        int shown = Math.Min(points.Count, MostFigures);
        var chosen = Enumerable
            .Range(0, shown)
            .Select(index => points[index * (points.Count - 1) / Math.Max(1, shown - 1)]);
        Series Histogram(SweepPoint point)
        {
            var values = point.Figures[column].Sorted;
            int bins =
                values.Count == 0 ? 0
                : values[0] == values[^1] ? 1
                : Math.Clamp((int)Math.Sqrt(values.Count), 3, 60);
            double width = bins == 0 ? 0 : (values[^1] - values[0]) / bins;
            double[] counts = new double[bins];
            foreach (double value in values)
            {
                counts[width == 0 ? 0 : Math.Min(bins - 1, (int)((value - values[0]) / width))]++;
            }

            return new Series(
                plan.Grid.Variables.Count > 0 ? plan.Grid.Show(point.Levels) : key,
                [.. counts.Select((_, bin) => values[0] + ((bin + 0.5) * width))],
                counts,
                shown == 1 ? SeriesStyle.Bars : SeriesStyle.LineAndPoints
            );
        }

        return new Plot($"{key} over the dies", AxisOf(key), new Axis("Dies", ""), [.. chosen.Select(Histogram)]);
    }
}
