namespace Nanowatt.Blocks.Converters.Pipeline;

/// <summary>
/// The flat list in which coefficients are saved and published. Each split stage has first every capacitor's error
/// against its nominal weight (COR1), and then the excess of every first half over the second, as a share of a half
/// (COR2).
/// </summary>
internal static class CoefficientList
{
    /// <summary>
    /// A stage's weights, as <see cref="Dac"/> takes them; nominal for an empty list or a stage that is not split.
    /// </summary>
    public static (double[] Half, double[] Split) Weights(IReadOnlyList<double> coefficients, Layout layout, int stage)
    {
        int capacitors = layout.Stages[stage].Capacitors;
        double[] own =
            coefficients.Count > 0 && stage < layout.Split
                ? [.. coefficients.Skip(layout.FirstCoefficient(stage)).Take(2 * capacitors)]
                : new double[2 * capacitors];
        return (
            [.. own[..capacitors].Select(error => (1 + error) / 2)],
            [.. own[capacitors..].Select(excess => excess / 4)]
        );
    }

    /// <summary>One stage's part of the list.</summary>
    public static IEnumerable<double> Of(IEnumerable<double> half, IEnumerable<double> split) =>
        half.Select(mean => (2 * mean) - 1).Concat(split.Select(excess => 4 * excess));
}
