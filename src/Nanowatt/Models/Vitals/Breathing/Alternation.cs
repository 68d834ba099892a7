using static Nanowatt.Vitals.Breathing.FittedThresholds;
using static Nanowatt.Vitals.Breathing.RowMath;

namespace Nanowatt.Vitals.Breathing;

/// <summary>How the odd cycles of a pattern differ from the even ones, as inhaling does from exhaling.</summary>
/// <param name="Significance">How far they differ beyond chance, in standard deviations: an F test.</param>
/// <param name="Size">The energy of the alternating part over that of the mean cycle.</param>
internal sealed record Alternation(double Significance, double Size)
{
    private const int LeastCycles = 6;
    private const int PartsOfCycle = 10;

    /// <summary>Null if there are too few cycles to tell, or if it is the heart that alternates.</summary>
    public static Alternation? Of(BreathPattern pattern, double[] phase)
    {
        double[][] cycles = Cycles(pattern.WithDrift, phase);
        if (cycles.Length < LeastCycles || HeartAlternates(pattern, phase))
        {
            return null;
        }

        double[][] steps = Steps(cycles);
        double[] meanCycle = Mix(cycles, _ => 1.0 / cycles.Length);
        double shape = meanCycle.Chunk(PartsOfCycle).Select(Centred).Sum(row => Dot(row, row));

        // One spoilt cycle must not decide, so no step counts for more than the median one.
        double usual = Quantile([.. steps.Select(Rms)], 0.5);
        steps = [.. steps.Select(step => Mix([step], _ => Math.Min(1, usual / Rms(step))))];
        double[] mean = Mix(steps, _ => 1.0 / steps.Length);
        double[][] scatter = [.. steps.Select(step => Minus(step, mean))];
        double[] variance = [.. mean.Select((_, feature) => scatter.Average(step => step[feature] * step[feature]))];

        // A few cycles tell a variance poorly, so each is pulled towards the common one.
        double common = Alternations.CommonVariance * variance.Average();
        foreach (double[] row in scatter.Append(mean))
        {
            for (int feature = 0; feature < row.Length; feature++)
            {
                row[feature] /= Math.Sqrt(variance[feature] + common);
            }
        }

        // Features are correlated. Products of steps that share no cycle tell how many independent ones they amount to.
        double size = scatter.Average(step => Dot(step, step));
        double overlap = scatter
            .SelectMany((step, i) => scatter.Skip(i + 2).Select(other => Math.Pow(Dot(step, other), 2)))
            .Average();
        double freedom = Math.Min(size * size / overlap, Alternations.MostFreedom * mean.Length);
        double ratio = Dot(mean, mean) * (cycles.Length - 2) / 2 / size;

        // Neighbouring steps share a cycle, which leaves two thirds of their degrees of freedom.
        double significance = Deviate(ratio, freedom, freedom * (cycles.Length - 2) * 2 / 3);
        return double.IsFinite(significance) ? new Alternation(significance, Energy(cycles) / shape) : null;
    }

    private static bool HeartAlternates(BreathPattern pattern, double[] phase) =>
        pattern.Heart is var (sustained, pulses)
        && Energy(Cycles(pulses, phase)) > Alternations.HeartDominance * Energy(Cycles(sustained, phase));

    // Each odd cycle less each of its neighbours. Their mean is twice the alternating part, and the rest is scatter.
    private static double[][] Steps(double[][] cycles) =>
        [.. cycles.Skip(1).Select((next, i) => i % 2 == 0 ? Minus(next, cycles[i]) : Minus(cycles[i], next))];

    private static double Energy(double[][] cycles)
    {
        double[] alternating = Mix(Steps(cycles), _ => 0.5 / (cycles.Length - 1));
        return Dot(alternating, alternating);
    }

    // For each whole cycle, the mean of every row over each of its parts.
    private static double[][] Cycles(double[][] rows, double[] phase)
    {
        int count = (int)phase[^1];
        double[][] sums = [.. rows.Select(row => Cumulative(row))];
        double[] edges = new double[(count * PartsOfCycle) + 1];
        for (int edge = 0, i = 1; edge < edges.Length; edge++)
        {
            double wanted = ((phase[^1] - count) / 2) + ((double)edge / PartsOfCycle);
            while (phase[i] < wanted && i < phase.Length - 1)
            {
                i++;
            }

            edges[edge] = i + 0.5 - ((phase[i] - wanted) / (phase[i] - phase[i - 1]));
        }

        double MeanOver(double[] sum, int part) =>
            (At(sum, edges[part + 1]) - At(sum, edges[part])) / (edges[part + 1] - edges[part]);

        double[] Features(int cycle)
        {
            var parts = Enumerable.Range(cycle * PartsOfCycle, PartsOfCycle);
            return [.. sums.SelectMany(sum => parts.Select(part => MeanOver(sum, part)))];
        }

        return [.. Enumerable.Range(0, count).Select(Features)];
    }

    // The normal deviate with the same tail as an F ratio, by Paulson's cube-root approximation.
    private static double Deviate(double ratio, double upper, double lower)
    {
        double a = 2 / (9 * upper);
        double b = 2 / (9 * lower);
        double root = Math.Cbrt(ratio);
        return (((1 - b) * root) - (1 - a)) / Math.Sqrt(a + (b * root * root));
    }
}
