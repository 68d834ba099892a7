using Nanowatt.Results;
using Nanowatt.Studies;

namespace Nanowatt.Figures;

/// <summary>
/// A published figure beside the model's dies: their median, and their band from 5 to 95 %. All three are NaN if any
/// die gave no value.
/// </summary>
public sealed record ReproducedFigure
{
    private ReproducedFigure(PublishedFigure figure, Spread spread, int dies)
    {
        Figure = figure;
        Median = spread.Quantile(0.5);
        Low = spread.Quantile(0.05);
        High = spread.Quantile(0.95);
        Dies = dies;
    }

    /// <summary>The preset that models the chip.</summary>
    public string Preset => Figure.Preset;

    /// <summary>What the figure is, in a few words.</summary>
    public string Name => Figure.Name;

    /// <summary>The published value.</summary>
    public double Published => Figure.Published;

    /// <summary>The unit of all its values, with no prefix.</summary>
    public string Unit => Figure.Unit;

    /// <summary>The model's value: the median of the dies.</summary>
    public double Median { get; }

    /// <summary>The value below which 5 % of the dies lie.</summary>
    public double Low { get; }

    /// <summary>The value below which 95 % of the dies lie.</summary>
    public double High { get; }

    /// <summary>How many dies were simulated.</summary>
    public int Dies { get; }

    /// <summary>
    /// "derived" if it follows from published component values alone, "fitted" if a parameter was tuned to it, or
    /// "predicted" if nothing was.
    /// </summary>
    public string Basis => IsSetting ? "derived" : Spelling.Words(Figure.Basis.ToString(), ' ');

    /// <summary>
    /// Whether it is evidence for the model: predicted, measured on silicon, two-sided, and neither implied by another
    /// figure nor read back from a setting.
    /// </summary>
    public bool Independent => Figure.Independent;

    /// <summary>
    /// A published figure is that of one chip, so it agrees if it lies within the dies' band, or within the tolerance
    /// of their median. A bound also agrees if the dies are better.
    /// </summary>
    public bool Agrees
    {
        get
        {
            double slack = Figure.Allowed + (1e-9 * Math.Abs(Published));
            bool reaches = Published <= Math.Max(High, Median + slack);
            bool staysUnder = Published >= Math.Min(Low, Median - slack);
            return Figure.Comparison switch
            {
                Comparison.AtLeast => reaches,
                Comparison.AtMost => staysUnder,
                _ => reaches && staysUnder,
            };
        }
    }

    internal PublishedFigure Figure { get; }

    internal bool IsSetting => Figure.Basis == Figures.Basis.Setting;

    internal Metrics Metrics =>
        new Metrics()
            .Set("preset", Preset)
            .Set("figure", Name)
            .Set("published", Published)
            .Set("model", Median)
            .Set("unit", Unit)
            .Set("basis", Basis)
            .Set("agrees", Agrees)
            .Set("independent", Independent)
            .Set("setting", IsSetting)
            .Set("compare", Spelling.Words(Figure.Comparison.ToString(), ' '))
            .Set("p5", Low)
            .Set("p95", High)
            .Set("dies", Dies)
            .Set("tolerance", Figure.Allowed)
            .Set("tolerance_reason", Figure.ToleranceReason)
            .Set("reason", Agrees ? null : Figure.Miss)
            .Set("source", Figure.Source);

    internal static ReproducedFigure Of(PublishedFigure figure, double[] values)
    {
        // A figure that is undefined on any die is undefined.
        var spread = new Spread(Array.TrueForAll(values, double.IsFinite) ? values : []);
        return new ReproducedFigure(figure, spread, values.Length);
    }
}
