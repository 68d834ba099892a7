using Nanowatt.Results;

namespace Nanowatt.Chains;

/// <summary>
/// A second finding of one kind, kept apart from the first by its block's name: "qrs_raw" beside "qrs".
/// </summary>
internal sealed record BranchFinding(string Block, Finding Inner) : Finding
{
    public override string Key => $"{Inner.Key}_{Block}";

    public override bool IsClinical => Inner.IsClinical;

    public override Line? Headline => Inner.Headline is { } line ? Named(line) : null;

    public override void Write(Metrics group) => Inner.Write(group);

    public override IEnumerable<Line> Describe() => Inner.Describe().Select(Named);

    public override IEnumerable<Plot> Plots() =>
        Inner.Plots().Select(plot => plot with { Title = $"{plot.Title} ({Block})" });

    public override Finding? Pool(IReadOnlyList<Finding> findings) =>
        Inner.Pool([.. findings.Cast<BranchFinding>().Select(finding => finding.Inner)]) is { } pooled
            ? this with
            {
                Inner = pooled,
            }
            : null;

    private Line Named(Line line) => line.Label.Length == 0 ? line : line with { Label = $"{line.Label} ({Block})" };
}
