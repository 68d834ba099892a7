using Nanowatt.Studies;
using Nanowatt.Results;

namespace Nanowatt.Figures;

/// <summary>A published figure beside the model's dies: their median, and their band from 5 to 95 %. All are NaN if any die gave no value.</summary>
internal sealed record ReproducedFigure(PublishedFigure Figure, double Median, double Low, double High, int Dies)
{
    /// <summary>
    /// A published figure is that of one chip, so it agrees if it lies within the dies' band, or within the tolerance of their median.
    /// A bound also agrees if the dies are better.
    /// </summary>
    public bool Agrees
    {
        get
        {
            double published = Figure.Published,
                slack = Figure.Allowed + (1e-9 * Math.Abs(published));
            bool reaches = published <= Math.Max(High, Median + slack),
                staysUnder = published >= Math.Min(Low, Median - slack);
            return Figure.Comparison switch
            {
                Comparison.AtLeast => reaches,
                Comparison.AtMost => staysUnder,
                _ => reaches && staysUnder,
            };
        }
    }

    public Metrics Metrics =>
        new Metrics()
            .Set("preset", Figure.Preset)
            .Set("figure", Figure.Name)
            .Set("published", Figure.Published)
            .Set("model", Median)
            .Set("unit", Figure.Unit)
            .Set("basis", Basis)
            .Set("agrees", Agrees)
            .Set("compare", Spelling.Words(Figure.Comparison.ToString(), ' '))
            .Set("p5", Low)
            .Set("p95", High)
            .Set("dies", Dies)
            .Set("tolerance", Figure.Allowed)
            .Set("tolerance_reason", Figure.ToleranceReason)
            .Set("reason", Agrees ? null : Figure.Miss)
            .Set("source", Figure.Source);

    public string Basis => Spelling.Words(Figure.Basis.ToString(), ' ');

    public static ReproducedFigure Of(PublishedFigure figure, double[] values)
    {
        // A figure that is undefined on any die is undefined.
        var spread = new Spread(Array.TrueForAll(values, double.IsFinite) ? values : []);
        return new ReproducedFigure(
            figure,
            spread.Quantile(0.5),
            spread.Quantile(0.05),
            spread.Quantile(0.95),
            values.Length
        );
    }
}
