namespace Nanowatt.Benchmarks.Survey;

/// <summary>Draws modelled against published energy a conversion, on logarithmic axes.</summary>
internal static class SurveyScatter
{
    private const int Left = 70;
    private const int Top = 40;
    private const int Side = 400;
    private const int LowestDecade = -13;
    private const string Blue = "#1f6fb2";

    private static readonly string[] Ticks = ["0.1 pJ", "1 pJ", "10 pJ", "100 pJ", "1 nJ", "10 nJ"];

    /// <param name="results">Each chip, and its modelled power over the published one.</param>
    public static string Svg(IEnumerable<(SurveyChip Chip, double Ratio)> results)
    {
        var svg = new Drawing(500, 490);
        const int Right = Left + Side;
        const int Bottom = Top + Side;
        double band = Place(2.5) - Place(1);
        string upper = $"M{Left} {Bottom}v{-band:F1}L{Right - band:F1} {Top}H{Right}";
        svg.Add($"<path d='{upper}v{band:F1}L{Left + band:F1} {Bottom}z' fill='#e6eef6'/>");
        for (int i = 0; i < Ticks.Length; i++)
        {
            int along = i * Side / (Ticks.Length - 1);
            svg.Add($"<path d='M{Left + along} {Top}v{Side}M{Left} {Top + along}h{Side}' stroke='#ccc'/>");
            svg.Text(Left + along, Bottom + 18, "middle", Ticks[i]);
            svg.Text(Left - 6, Bottom - along + 4, "end", Ticks[i]);
        }

        svg.Add($"<path d='M{Left} {Bottom}L{Right} {Top}' stroke='#555'/>");
        foreach (var (chip, ratio) in results.Where(result => double.IsFinite(result.Ratio)))
        {
            double published = chip.Power / chip.Rate;
            svg.Dot(Left + Place(published), Bottom - Place(ratio * published), Blue, chip.Supply is not null);
        }

        svg.Dot(Left + 14, Top + 16, Blue, filled: true);
        svg.Text(Left + 24, Top + 20, "start", "supply published");
        svg.Dot(Left + 14, Top + 34, Blue, filled: false);
        svg.Text(Left + 24, Top + 38, "start", "the node's usual supply");
        svg.Text(
            Left + (Side / 2),
            Top - 14,
            "middle",
            "Energy a conversion of the plain SARs at ISSCC (band: 2.5 times)"
        );
        svg.Text(Left + (Side / 2), Bottom + 40, "middle", "Published");
        svg.Upright(16, Top + (Side / 2), "Sized by Nanowatt");
        return svg.ToString();
    }

    private static double Place(double joules) => (Math.Log10(joules) - LowestDecade) * Side / (Ticks.Length - 1);
}
