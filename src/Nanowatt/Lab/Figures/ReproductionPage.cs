using System.Text;
using Nanowatt.Results;
using Nanowatt.Signals;

namespace Nanowatt.Figures;

/// <summary>Lays out published figures beside the model's.</summary>
internal static class ReproductionPage
{
    private static readonly string[] Columns = ["Figure", "Published", "Model", "5 to 95 % of dies", "Basis", "Agrees"];

    public static Page Of(IReadOnlyList<ReproducedFigure> figures) =>
        new("Published figures")
        {
            Verdict = Summary(figures),
            Sections =
            [
                .. figures
                    .GroupBy(figure => figure.Figure.Preset)
                    .SelectMany(preset =>
                        (Section[])
                            [
                                new(Heading(preset.First().Figure))
                                {
                                    Tables = [new Table(Columns, [.. preset.Select(Row)])],
                                },
                                new("") { Lines = [.. Notes(preset).Select(note => new Line("", note))] },
                            ]
                    )
                    .Where(section => section.Tables.Count + section.Lines.Count > 0),
                new("") { Lines = [new Line("", Summary(figures))] },
            ],
        };

    /// <summary>The summary, and a table for each preset under a second-level heading.</summary>
    public static string Markdown(IReadOnlyList<ReproducedFigure> figures)
    {
        static string Plain(string text) =>
            string.Concat(text.Select(letter => letter is '|' or '*' or '<' or '\\' ? $"\\{letter}" : $"{letter}"));
        static string Line(IEnumerable<string> cells) => $"| {string.Join(" | ", cells.Select(Plain))} |\n";
        var text = new StringBuilder(Summary(figures)).Append('\n');
        foreach (var preset in figures.GroupBy(figure => figure.Figure.Preset))
        {
            text.Append("\n## `")
                .Append(preset.Key)
                .Append("`\n\n")
                .Append(Plain(preset.First().Figure.Source))
                .Append("\n\n")
                .Append(Line(Columns))
                .Append(Line(Columns.Select(_ => "---")))
                .AppendJoin("", preset.Select(figure => Line(Row(figure))));
            string notes = string.Concat(Notes(preset).Select(note => $"- {Plain(note)}\n"));
            text.Append(notes.Length > 0 ? "\n" + notes : "");
        }

        return text.ToString();
    }

    /// <summary>Figures whose file is out of date: a miss with no reason, or a reason for what agrees.</summary>
    public static List<string> Warnings(IReadOnlyList<ReproducedFigure> figures) =>
        [
            .. figures
                .Where(figure => figure.Agrees != figure.Figure.Miss is null)
                .Select(figure =>
                    $"{figure.Figure.Preset}: '{figure.Figure.Name}' {(figure.Agrees ? "agrees, though it is listed as a miss" : "misses, and no reason is on record")}."
                ),
        ];

    private static string Heading(PublishedFigure figure) =>
        figure.Source.Length > 0 ? $"{figure.Preset}: {figure.Source}" : figure.Preset;

    private static string Summary(IReadOnlyList<ReproducedFigure> figures)
    {
        var bases = figures
            .GroupBy(figure => figure.Figure.Basis)
            .OrderBy(basis => basis.Key)
            .Select(basis =>
                Invariant($"{basis.Count(figure => figure.Agrees)} of {basis.Count()} {basis.First().Basis}")
            );
        int agreeing = figures.Count(figure => figure.Agrees);
        return Invariant(
            $"{agreeing} of {figures.Count} figures agree ({Quantity.Percent((double)agreeing / figures.Count, 0)}): {string.Join(", ", bases)}."
        );
    }

    private static IEnumerable<string> Notes(IEnumerable<ReproducedFigure> figures) =>
        figures
            .SelectMany(figure =>
                new[]
                {
                    figure.Agrees
                        ? null
                        : $"Missed, {figure.Figure.Name}: {figure.Figure.Miss ?? "no reason is on record."}",
                    figure.Figure.ToleranceReason is { } reason
                        ? $"Tolerance of {Quantity.Format(figure.Figure.Allowed, figure.Figure.Unit)}, {figure.Figure.Name}: {reason}"
                        : null,
                }
            )
            .OfType<string>();

    private static string[] Row(ReproducedFigure result)
    {
        var figure = result.Figure;
        string bound = figure.Comparison switch
        {
            Comparison.AtLeast => "≥ ",
            Comparison.AtMost => "≤ ",
            _ => "",
        };
        string low = Value(result.Low, figure),
            high = Value(result.High, figure);
        return
        [
            figure.Name,
            bound + Quantity.Format(figure.Published, figure.Unit, 6),
            Value(result.Median, figure),
            low == high ? "" : Invariant($"{low} to {high} ({result.Dies})"),
            result.Basis,
            result.Agrees ? "yes" : "NO",
        ];
    }

    // As many digits as were published, and at least three.
    private static string Value(double value, PublishedFigure figure) =>
        figure.Unit.StartsWith("dB", StringComparison.Ordinal) ? Quantity.Fixed(value, figure.Unit)
        : figure.Unit == "LSB" ? Quantity.Fixed(value, figure.Unit, 2)
        : Quantity.Format(
            value,
            figure.Unit,
            Enumerable
                .Range(3, 4)
                .First(digits =>
                    Quantity.Format(figure.Published, "", digits) == Quantity.Format(figure.Published, "", 6)
                )
        );
}
