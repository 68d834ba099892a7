using Nanowatt.Results;

namespace Nanowatt.Studies.Sweeps;

/// <summary>A sweep's curves, histograms, and power-against-quality fronts.</summary>
internal static class SweepPlots
{
    private const int MostFigures = 6;
    private const int MostCurves = 10;

    public static IEnumerable<Plot> Of(SweepResult result)
    {
        var plan = result.Plan;
        var points = result.Points;
        var figures = plan.Keys.Index().Take(MostFigures).ToList();
        int power = plan.ColumnOf(MetricKey.Power);
        if (points.Count > 1 && power >= 0)
        {
            foreach (var (column, key) in figures.Where(figure => !MetricKey.IsPower(figure.Item)))
            {
                var designs = points.Select(point => (point.Figures[power].Mean, point.Figures[column].Mean));
                yield return FrontPlot.Of(MetricKey.Power, key, plan.Requirements, designs);
            }
        }

        if (points.Count > 1)
        {
            foreach (var (column, key) in figures)
            {
                double Quantile(SweepPoint point, double share) => point.Figures[column].Quantile(share);
                var limits = plan.Requirements.Where(requirement => requirement.Key == key);
                yield return Curves(plan, points, PlotParts.AxisOf(key), Quantile, limits);
            }
        }

        if (points.Count > 1 && plan.Requirements.Count > 0)
        {
            yield return Curves(plan, points, new Axis("Yield", "%"), YieldPercent, []);
        }

        if (points.Any(point => point.Dies > 1))
        {
            foreach (var (column, key) in figures)
            {
                yield return Histograms(plan, points, column, key);
            }
        }
    }

    // A yield's low and high curves are the ends of its confidence interval.
    private static double YieldPercent(SweepPoint point, double share) =>
        share switch
        {
            < 0.5 => 100 * point.Yield!.Low,
            > 0.5 => 100 * point.Yield!.High,
            _ => 100 * point.Yield!.Share,
        };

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
        Series Curve(string name, IEnumerable<SweepPoint> curve, double share, SeriesStyle style)
        {
            SweepPoint[] ordered = numeric ? [.. curve.OrderBy(X)] : [.. curve];
            double[] values = [.. ordered.Select(point => quantile(point, share))];
            return numeric
                ? new Series(name, [.. ordered.Select(X)], values, style)
                : Series.Categories(name, [.. ordered.Select(point => along.Show(point.Levels[axis]))], values);
        }

        List<Series> series = [];
        foreach (var curve in curves.Take(MostCurves))
        {
            series.Add(Curve(curve.Key.Length > 0 ? curve.Key : y.Label, curve, 0.5, SeriesStyle.LineAndPoints));
        }

        if (numeric && curves.Count == 1 && plan.Dies > 1)
        {
            series.AddRange(
                Curve("low", curves[0], 0.05, SeriesStyle.Dashed),
                Curve("high", curves[0], 0.95, SeriesStyle.Dashed)
            );
        }

        double[] x = numeric ? [.. points.Select(X)] : [];
        string note = curves.Count > MostCurves ? $" (the first {MostCurves} of {curves.Count} curves)" : "";
        return new Plot(
            $"{y.Label} against {along.Key}{note}",
            new Axis(along.Key, numeric ? along.Unit : "", PlotParts.IsWide(x)),
            y,
            [.. series, .. PlotParts.Limits(limits, x)]
        );
    }

    // A few points, evenly spaced through the grid.
    private static Plot Histograms(SweepPlan plan, IReadOnlyList<SweepPoint> points, int column, string key)
    {
        int shown = Math.Min(points.Count, MostFigures);
        var style = shown == 1 ? SeriesStyle.Bars : SeriesStyle.LineAndPoints;
        List<Series> series = [];
        for (int index = 0; index < shown; index++)
        {
            var point = points[index * (points.Count - 1) / Math.Max(1, shown - 1)];
            string name = plan.Grid.Variables.Count > 0 ? plan.Grid.Show(point.Levels) : key;
            series.Add(Histogram(name, point.Figures[column].Sorted, style));
        }

        return new Plot($"{key} over the dies", PlotParts.AxisOf(key), new Axis("Dies", ""), [.. series]);
    }

    private static Series Histogram(string name, IReadOnlyList<double> sorted, SeriesStyle style)
    {
        if (sorted.Count == 0)
        {
            return new Series(name, [], [], style);
        }

        double least = sorted[0];
        int bins = least == sorted[^1] ? 1 : Math.Clamp((int)Math.Sqrt(sorted.Count), 3, 60);
        double width = (sorted[^1] - least) / bins;
        double[] counts = new double[bins];
        foreach (double value in sorted)
        {
            int bin = width == 0 ? 0 : Math.Min(bins - 1, (int)((value - least) / width));
            counts[bin]++;
        }

        return new Series(name, [.. counts.Select((_, bin) => least + ((bin + 0.5) * width))], counts, style);
    }
}
