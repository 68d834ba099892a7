using Nanowatt.Results;

namespace Nanowatt.Studies;

/// <summary>The axes and limit lines that the plots of studies share.</summary>
internal static class PlotParts
{
    public static Axis AxisOf(string key) => new(key, MetricKey.Unit(key));

    /// <summary>Whether values span enough for a logarithmic axis.</summary>
    public static bool IsWide(double[] values) =>
        values.Length > 0 && values.Min() > 0 && values.Max() >= 20 * values.Min();

    /// <summary>A dashed line across the plot for each limit.</summary>
    public static IEnumerable<Series> Limits(IEnumerable<Requirement> limits, double[] x)
    {
        Series Across(Requirement limit) =>
            new(limit.Show(), [x.Min(), x.Max()], [limit.Limit, limit.Limit], SeriesStyle.Dashed);
        return x.Length == 0 ? [] : limits.Select(Across);
    }
}
