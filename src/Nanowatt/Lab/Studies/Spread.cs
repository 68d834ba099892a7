using Nanowatt.Results;

namespace Nanowatt.Studies;

/// <summary>How a figure is distributed over dies. Dies on which it is undefined are left out.</summary>
internal sealed class Spread
{
    private readonly double[] sorted;

    public Spread(IEnumerable<double> values)
    {
        sorted = [.. values.Where(double.IsFinite)];
        Array.Sort(sorted);
        double mean = Mean =
            sorted.Length == 0 ? double.NaN : sorted[0] + (sorted.Sum(value => value - sorted[0]) / sorted.Length);
        Sd =
            sorted.Length < 2
                ? double.NaN
                : Math.Sqrt(sorted.Sum(value => (value - mean) * (value - mean)) / (sorted.Length - 1));
    }

    public IReadOnlyList<double> Sorted => sorted;

    public double Mean { get; }

    public double Sd { get; }

    /// <summary>The value below which a share of the dies lie, interpolated between neighbours.</summary>
    public double Quantile(double share)
    {
        double rank = share * (sorted.Length - 1);
        return sorted.Length == 0
            ? double.NaN
            : sorted[(int)rank] + ((rank - (int)rank) * (sorted[(int)Math.Ceiling(rank)] - sorted[(int)rank]));
    }

    public Metrics ToMetrics() =>
        new Metrics()
            .Set("mean", Mean)
            .Set("sd", Sd)
            .Set("p5", Quantile(0.05))
            .Set("median", Quantile(0.5))
            .Set("p95", Quantile(0.95))
            .Set("min", Quantile(0))
            .Set("max", Quantile(1));

    /// <summary>The mean, with the standard deviation where there is one.</summary>
    public string Show(string key) =>
        MetricKey.Show(key, Mean)
        + (Sd > 0 ? $" ± {MetricKey.Show(key, Sd, MetricKey.Unit(key).Length == 0 ? 1 : 2)}" : "");
}
