using System.Text;
using Nanowatt.Results;
using Nanowatt.Signals;

namespace Nanowatt.Figures;

/// <summary>Lays out published figures beside the model's.</summary>
internal static class ReproductionPage
{
    private static readonly string[] Columns = ["Figure", "Published", "Model", "5 to 95 % of dies", "Basis", "Agrees"];

    public static Page Of(IReadOnlyList<ReproducedFigure> figures)
    {
        List<Section> sections = [];
        foreach (var preset in figures.GroupBy(figure => figure.Preset))
        {
            var table = new Table(Columns, [.. preset.Select(Row)]);
            sections.Add(new Section(Heading(preset.First().Figure)) { Tables = [table] });
            List<Line> notes = [.. Notes(preset).Select(note => new Line("", note))];
            if (notes.Count > 0)
            {
                sections.Add(new Section("") { Lines = notes });
            }
        }

        string summary = Summary(figures);
        sections.Add(new Section("") { Lines = [new Line("", summary)] });
        return new Page("Published figures") { Verdict = summary, Sections = sections };
    }

    /// <summary>The summary, and a table for each preset under a second-level heading.</summary>
    public static string Markdown(IReadOnlyList<ReproducedFigure> figures)
    {
        static string Plain(string text) =>
            string.Concat(text.Select(letter => letter is '|' or '*' or '<' or '\\' ? $"\\{letter}" : $"{letter}"));
        static string Line(IEnumerable<string> cells) => $"| {string.Join(" | ", cells.Select(Plain))} |\n";
        var text = new StringBuilder(Summary(figures)).Append('\n');
        foreach (var preset in figures.GroupBy(figure => figure.Preset))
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
    public static List<string> Warnings(IReadOnlyList<ReproducedFigure> figures)
    {
        List<string> warnings = [];
        foreach (var figure in figures)
        {
            bool listedAsMiss = figure.Figure.Miss is not null;
            if (figure.Agrees && listedAsMiss)
            {
                warnings.Add($"{figure.Preset}: '{figure.Name}' agrees, though it is listed as a miss.");
            }
            else if (!figure.Agrees && !listedAsMiss)
            {
                warnings.Add($"{figure.Preset}: '{figure.Name}' misses, and no reason is on record.");
            }
        }

        return warnings;
    }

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
        string share = Quantity.Percent((double)agreeing / figures.Count, 0);
        return Invariant($"{agreeing} of {figures.Count} figures agree ({share}): {string.Join(", ", bases)}.");
    }

    private static IEnumerable<string> Notes(IEnumerable<ReproducedFigure> results)
    {
        foreach (var result in results)
        {
            var figure = result.Figure;
            if (!result.Agrees)
            {
                yield return $"Missed, {figure.Name}: {figure.Miss ?? "no reason is on record."}";
            }

            if (figure.ToleranceReason is { } reason)
            {
                yield return $"Tolerance of {Quantity.Format(figure.Allowed, figure.Unit)}, {figure.Name}: {reason}";
            }
        }
    }

    private static string[] Row(ReproducedFigure result)
    {
        var figure = result.Figure;
        string bound = figure.Comparison switch
        {
            Comparison.AtLeast => "≥ ",
            Comparison.AtMost => "≤ ",
            _ => "",
        };
        string low = Value(result.Low, figure);
        string high = Value(result.High, figure);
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

    private static string Value(double value, PublishedFigure figure)
    {
        if (figure.Unit.StartsWith("dB", StringComparison.Ordinal))
        {
            return Quantity.Fixed(value, figure.Unit);
        }

        if (figure.Unit == "LSB")
        {
            return Quantity.Fixed(value, figure.Unit, 2);
        }

        // As many digits as were published, and at least three.
        string published = Quantity.Format(figure.Published, "", 6);
        int digits = Enumerable.Range(3, 4).First(count => Quantity.Format(figure.Published, "", count) == published);
        return Quantity.Format(value, figure.Unit, digits);
    }
}
