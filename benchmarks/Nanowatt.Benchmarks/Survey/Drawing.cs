using System.Text;

namespace Nanowatt.Benchmarks.Survey;

/// <summary>An SVG image for the manual, on white.</summary>
internal sealed class Drawing(int width, int height)
{
    private readonly StringBuilder elements = new();

    public void Add(string element) => elements.Append(element).Append('\n');

    public void Text(double x, double y, string anchor, string text) =>
        Add($"<text x='{x:F0}' y='{y:F0}' text-anchor='{anchor}'>{text}</text>");

    /// <summary>Text that reads upwards, centred on a point.</summary>
    public void Upright(double x, double y, string text) =>
        Add($"<text transform='translate({x:F0} {y:F0}) rotate(-90)' text-anchor='middle'>{text}</text>");

    public void Dot(double x, double y, string colour, bool filled) =>
        Add($"<circle cx='{x:F1}' cy='{y:F1}' r='4' stroke='{colour}' fill='{(filled ? colour : "white")}'/>");

    public override string ToString() =>
        $"<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {width} {height}' width='{width}' height='{height}' "
        + $"font-family='sans-serif' font-size='12'>\n<rect width='{width}' height='{height}' fill='white'/>\n"
        + $"{elements}</svg>\n";
}
