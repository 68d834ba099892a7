using System.Numerics;

namespace Nanowatt.Blocks.Converters.SigmaDelta;

/// <summary>
/// A cascade of delaying integrators with the output fed back to each. From the last one back they pair into
/// resonators: the second of a pair takes a share g of itself from both, which puts two zeros on the unit circle.
/// </summary>
/// <param name="Input">The input's weight at the first integrator.</param>
/// <param name="Feedback">The output's weight at each integrator.</param>
/// <param name="Resonance">For each integrator, g if it is the second of a pair, and else 0.</param>
/// <param name="Delay">The delay of slow signals, in clocks.</param>
internal sealed record LoopFilter(double Input, double[] Feedback, double[] Resonance, double Delay)
{
    public const int MostOrder = 5;

    public int Order => Feedback.Length;

    /// <summary>The loop that has a noise transfer function, and a gain of 1 for slow signals.</summary>
    public static LoopFilter Realise(NoiseTransfer transfer)
    {
        int order = transfer.Order;
        double[] resonance = new double[order];
        foreach (var (pair, notch) in transfer.Notches.Index())
        {
            resonance[(order % 2) + (2 * pair) + 1] = Math.Pow(2 * Math.Sin(notch / 2), 2);
        }

        // Polynomials are in z - 1, lowest power first. Entry i is the determinant of the first i integrators.
        Complex[] one = [1, .. new Complex[order]];
        List<Complex[]> minors = [one];
        foreach (var (i, g) in resonance.Index())
        {
            minors.Add(Plus(Times(minors[i], g), g, minors[Math.Max(0, i - 1)]));
        }

        // The denominator is the whole determinant plus each feedback times the determinant before it.
        var denominator = transfer.Poles.Aggregate(one, (product, pole) => Times(product, 1 - pole));
        var rest = Plus(denominator, -1, minors[order]);
        double[] feedback = new double[order];
        for (int i = order - 1; i >= 0; i--)
        {
            feedback[i] = rest[i].Real;
            rest = Plus(rest, -feedback[i], minors[i]);
        }

        return new LoopFilter(denominator[0].Real, feedback, resonance, denominator[1].Real / denominator[0].Real);
    }

    /// <summary>The loop with no resonators that has these weights.</summary>
    public static LoopFilter Plain(params double[] feedback) =>
        new(feedback[0], feedback, new double[feedback.Length], feedback.Append(1).ElementAt(1) / feedback[0]);

    // Times (z - 1 + constant).
    private static Complex[] Times(Complex[] terms, Complex constant) =>
        [.. terms.Select((term, power) => (constant * term) + (power > 0 ? terms[power - 1] : 0))];

    private static Complex[] Plus(Complex[] terms, double weight, Complex[] others) =>
        [.. terms.Zip(others, (term, other) => term + (weight * other))];
}
