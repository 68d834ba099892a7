using Nanowatt.Benchmarks.Survey;
using Nanowatt.Signals;

namespace Nanowatt.Benchmarks.Choice;

/// <summary>Draws each architecture's power against SNDR, and fills the dot of the cheapest at each.</summary>
internal static class ChoicePlot
{
    public const int LeastSndr = 30;
    public const int MostSndr = 100;

    private const int Left = 70;
    private const int Top = 40;
    private const int Width = 490;
    private const int Height = 360;
    private const int Bottom = Top + Height;
    private const int Legend = Left + Width + 24;

    private static readonly string[] Colours = ["#0072b2", "#56b4e9", "#009e73", "#d55e00", "#cc79a7", "#555"];

    public static string Svg(IReadOnlyList<(string Name, List<(double Sndr, double Power)> Points)> curves)
    {
        var all = curves.SelectMany(curve => curve.Points).ToList();
        int lowest = (int)Math.Floor(Math.Log10(all.Min(point => point.Power)));
        int highest = (int)Math.Ceiling(Math.Log10(all.Max(point => point.Power)));
        double Y(double watts) => Bottom - ((Math.Log10(watts) - lowest) * Height / (highest - lowest));

        var svg = new Drawing(740, 450);
        for (int sndr = LeastSndr; sndr <= MostSndr; sndr += 10)
        {
            svg.Add($"<path d='M{X(sndr):F1} {Top}v{Height}' stroke='#ccc'/>");
            svg.Text(X(sndr), Bottom + 18, "middle", $"{sndr}");
        }

        for (int decade = lowest; decade <= highest; decade++)
        {
            double watts = Math.Pow(10, decade);
            svg.Add($"<path d='M{Left} {Y(watts):F1}h{Width}' stroke='#ccc'/>");
            svg.Text(Left - 8, Y(watts) + 4, "end", Quantity.Format(watts, "W"));
        }

        foreach (var (index, (name, points)) in curves.Index())
        {
            string line = string.Join('L', points.Select(point => $"{X(point.Sndr):F1} {Y(point.Power):F1}"));
            int row = Top + 10 + (20 * index);
            string key = $"M{Legend} {row}h20{(points.Count > 0 ? "M" : "")}";
            svg.Add($"<path d='{key}{line}' stroke='{Colours[index]}' stroke-width='2' fill='none'/>");
            svg.Text(Legend + 26, row + 4, "start", points.Count > 0 ? name : $"{name}: none");
            foreach (var (sndr, power) in points)
            {
                bool wins = !all.Exists(other => other.Sndr == sndr && other.Power < power);
                svg.Dot(X(sndr), Y(power), Colours[index], wins);
            }
        }

        int last = Top + 20 + (20 * curves.Count);
        svg.Dot(Legend + 10, last, "black", filled: true);
        svg.Text(Legend + 26, last + 4, "start", "the cheapest");
        svg.Text(Left + (Width / 2), Top - 14, "middle", "Converters for a band of 150 Hz in 180 nm, at all corners");
        svg.Text(Left + (Width / 2), Bottom + 40, "middle", "Required SNDR (dB)");
        svg.Upright(12, Top + (Height / 2), "Power with reference, clock and driver");
        return svg.ToString();
    }

    private static double X(double sndr) => Left + ((sndr - LeastSndr) * Width / (MostSndr - LeastSndr));
}
