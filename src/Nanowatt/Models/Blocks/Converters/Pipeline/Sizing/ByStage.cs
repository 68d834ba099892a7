namespace Nanowatt.Blocks.Converters.Pipeline.Sizing;

internal static class ByStage
{
    /// <summary>A stage's value in a list whose last value repeats.</summary>
    public static double At(this IReadOnlyList<double> values, int stage) => values[Math.Min(stage, values.Count - 1)];
}
