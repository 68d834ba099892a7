namespace Nanowatt.Benchmarks.Survey;

/// <summary>Sums up ratios of modelled to published power. A chip with no design has an infinite one.</summary>
internal static class Misses
{
    public static string Describe(IEnumerable<double> ratios)
    {
        double[] all = [.. ratios];
        double[] factors = [.. all.Select(ratio => Math.Max(ratio, 1 / ratio))];
        return $"a design for {all.Count(double.IsFinite)} of {all.Length}; median miss {Median(factors):F2} times; "
            + $"{factors.Count(factor => factor <= 2.5)} within 2.5 times; median ratio {Median(all):F2}";
    }

    private static double Median(double[] values)
    {
        double[] sorted = [.. values.Order()];
        return Math.Sqrt(sorted[(sorted.Length - 1) / 2] * sorted[sorted.Length / 2]);
    }
}
