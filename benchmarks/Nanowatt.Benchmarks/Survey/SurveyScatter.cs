using System.Text;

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
        var svg = new StringBuilder();
        void Add(string element) => svg.Append(element).Append('\n');
        void Text(double x, double y, string anchor, string text) =>
            Add($"<text x='{x:F0}' y='{y:F0}' text-anchor='{anchor}'>{text}</text>");
        void Dot(double x, double y, bool filled) =>
            Add($"<circle cx='{x:F1}' cy='{y:F1}' r='4' stroke='{Blue}' fill='{(filled ? Blue : "white")}'/>");

        const int Right = Left + Side;
        const int Bottom = Top + Side;
        Add("<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 500 490' width='500' height='490' font-family='sans-serif' font-size='12'>");
        Add("<rect width='500' height='490' fill='white'/>");
        double band = Place(2.5) - Place(1);
        Add($"<path d='M{Left} {Bottom}v{-band:F1}L{Right - band:F1} {Top}H{Right}v{band:F1}L{Left + band:F1} {Bottom}z' fill='#e6eef6'/>");
        for (int i = 0; i < Ticks.Length; i++)
        {
            int along = i * Side / (Ticks.Length - 1);
            Add($"<path d='M{Left + along} {Top}v{Side}M{Left} {Top + along}h{Side}' stroke='#ccc'/>");
            Text(Left + along, Bottom + 18, "middle", Ticks[i]);
            Text(Left - 6, Bottom - along + 4, "end", Ticks[i]);
        }

        Add($"<path d='M{Left} {Bottom}L{Right} {Top}' stroke='#555'/>");
        foreach (var (chip, ratio) in results.Where(result => double.IsFinite(result.Ratio)))
        {
            double published = chip.Power / chip.Rate;
            Dot(Left + Place(published), Bottom - Place(ratio * published), chip.Supply is not null);
        }

        Dot(Left + 14, Top + 16, filled: true);
        Text(Left + 24, Top + 20, "start", "supply published");
        Dot(Left + 14, Top + 34, filled: false);
        Text(Left + 24, Top + 38, "start", "the node's usual supply");
        Text(Left + (Side / 2), Top - 14, "middle", "Energy a conversion of the plain SARs at ISSCC (band: 2.5 times)");
        Text(Left + (Side / 2), Bottom + 40, "middle", "Published");
        Add($"<text transform='translate(16 {Top + (Side / 2)}) rotate(-90)' text-anchor='middle'>Sized by Nanowatt</text>");
        Add("</svg>");
        return svg.ToString();
    }

    private static double Place(double joules) => (Math.Log10(joules) - LowestDecade) * Side / (Ticks.Length - 1);
}
