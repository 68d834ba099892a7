using Nanowatt.Results;

namespace Nanowatt.Figures;

/// <summary>Published figures, each beside the model's value of it.</summary>
public sealed class ReproductionResult
{
    internal ReproductionResult(IReadOnlyList<ReproducedFigure> figures, IReadOnlyList<string> warnings)
    {
        Figures = figures;
        Warnings = warnings;
    }

    /// <summary>The figures, preset by preset.</summary>
    public IReadOnlyList<ReproducedFigure> Figures { get; }

    /// <summary>How many of them agree with the model, settings included.</summary>
    public int Agreeing => Figures.Count(figure => figure.Agrees);

    /// <summary>
    /// What --json prints: the counts in "summary", then "figures", each with "published", "model", "agrees" and more.
    /// </summary>
    public Metrics Metrics =>
        field ??= new Metrics()
            .Set("summary", new Ledger(Figures).Metrics)
            .Set("figures", Figures.Select(figure => figure.Metrics));

    /// <summary>The result as people read it: a table for each preset, with the reasons for its misses.</summary>
    public Page Page => field ??= ReproductionPage.Of(Figures);

    /// <summary>
    /// Misses with no reason on record, and reasons for what agrees. None where the dies were limited.
    /// </summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The summary, and a table for each preset under a second-level heading.</summary>
    public string ToMarkdown() => ReproductionPage.Markdown(Figures);
}
