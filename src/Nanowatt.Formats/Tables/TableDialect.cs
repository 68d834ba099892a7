using System.Text.RegularExpressions;
using Nanowatt.Formats.Files;

namespace Nanowatt.Formats.Tables;

/// <summary>How a table is written down: its sheet, or its separator and quoting.</summary>
/// <param name="Open">Starts reading its rows.</param>
/// <param name="Sample">Its first rows.</param>
/// <param name="Separator">What parts its cells; a tab for a workbook or a single column.</param>
internal sealed partial record TableDialect(Func<CellSource> Open, TableSample Sample, char Separator)
{
    public const string MarkRemedy = "Settle it with --decimal point or --decimal comma.";

    private const int MostSheets = 20;

    // A sheet with fewer holds notes or settings, if a longer one follows.
    private const int FewRows = 16;

    /// <summary>The first sheet of a workbook that shows and holds data; null for text.</summary>
    public string? Sheet { get; init; }

    public int Sheets { get; init; }

    public static TableDialect Of(string path, DecimalMark? mark)
    {
        if (ExcelCells.Starts(InputFile.Head(path, 4)))
        {
            return OfWorkbook(path);
        }

        // A lone quotation mark in a title, as in 5" probe, would swallow the lines after it.
        var quoted = OfText(path, mark, quotes: true);
        return quoted.Sample is { HasValues: false, SpansLines: true } ? OfText(path, mark, quotes: false) : quoted;
    }

    private static TableDialect OfWorkbook(string path)
    {
        TableDialect? first = null;
        for (int index = 0; index < Math.Min(first?.Sheets ?? 1, MostSheets); index++)
        {
            int sheet = index;
            using var cells = new ExcelCells(path, sheet);
            var dialect = new TableDialect(() => new ExcelCells(path, sheet), new TableSample(cells), '\t')
            {
                Sheet = cells.SheetName,
                Sheets = cells.Sheets,
            };
            if (!cells.IsHidden && dialect.Sample is { HasValues: true, Rows.Count: >= FewRows })
            {
                return dialect;
            }

            if (first is null || (!cells.IsHidden && dialect.Sample.HasValues && !first.Sample.HasValues))
            {
                first = dialect;
            }
        }

        return first!;
    }

    private static TableDialect OfText(string path, DecimalMark? mark, bool quotes)
    {
        char[] buffer = new char[Math.Min(InputFile.Length(path) + 1, 2 * Limits.LineLength)];
        using var text = TextFile.Open(path);
        int length = text.ReadBlock(buffer);
        int end = buffer.AsSpan(0, length).LastIndexOfAny('\n', '\r');
        string head = new(buffer, 0, length == buffer.Length && end > 0 ? end : length);
        TableDialect With(char separator)
        {
            using var cells = new TextCells(path, new StringReader(head), separator, quotes);
            return new TableDialect(
                () => new TextCells(path, TextFile.Open(path), separator, quotes),
                new TableSample(cells),
                separator
            );
        }

        // Commas and spaces come last, since they also stand inside numbers and dates.
        List<TableDialect> split =
        [
            .. "\t;|, "
                .Where(separator => head.Contains(separator, StringComparison.Ordinal))
                .Select(With)
                .Where(dialect => dialect.Sample.IsSplit),
        ];
        var valued = split.FindAll(dialect => dialect.Sample.HasValues);
        var best = valued is [{ Separator: ',', Sample.HasText: true }, { Sample.HasText: false } spaced]
            ? spaced
            : valued.FirstOrDefault();
        if (best is { Separator: not (',' or ' ') })
        {
            return best;
        }

        var single = With('\t');
        if (best is null)
        {
            return single.Sample.HasValues ? single : split.FirstOrDefault() ?? single;
        }

        bool oneNumber = single.Sample.Kinds is [CellKind.Number];
        return best.Separator == ',' && oneNumber && IsOneColumn(path, best.Sample, mark) ? single : best;
    }

    // Rows like 12,5 are one column with decimal commas, or two columns of whole numbers.
    private static bool IsOneColumn(string path, TableSample commas, DecimalMark? mark)
    {
        int first = commas.FirstData();
        var rows = commas.Rows[first..].FindAll(row => !row.IsComment);
        bool MayBeNumber(SampleRow row) =>
            row.Width <= 2 && !row[0].Contains('.', StringComparison.Ordinal) && Fraction().IsMatch(row[1]);
        if (rows.Count == 0 || mark == DecimalMark.Point || !rows.TrueForAll(MayBeNumber))
        {
            return false;
        }

        if (mark == DecimalMark.Comma || rows.Exists(row => row[0] == "-0"))
        {
            return true;
        }

        if (StartWithCount(rows))
        {
            return false;
        }

        var above = first > 0 ? commas.Rows[first - 1] : null;
        bool fractions = rows.Exists(row => row[1] is ['0', _, ..] || row.Cells.Length == 1);
        if (above is { Width: 2 })
        {
            bool nameAndUnit = above[1].Length > 1 && TableColumn.IsUnit(above[1]) && !TableColumn.IsUnit(above[0]);
            return nameAndUnit && fractions;
        }

        bool oneHeading =
            above is { Width: 1 }
            && (rows.TrueForAll(row => row[1].Length <= 1) || TableColumn.Headed(0, above[0], "").Unit.Length > 0);
        if (oneHeading || fractions)
        {
            return true;
        }

        throw new NanowattException(
            path,
            $"a row like '{rows[0][0]},{rows[0][1]}' could be one number with a decimal comma, or two columns. "
                + MarkRemedy
        );
    }

    // Whether the first cell goes up by one from row to row.
    private static bool StartWithCount(List<SampleRow> rows)
    {
        var offsets = rows.Select(
            (row, index) => long.TryParse(row[0], out long number) ? number - index : (long?)null
        );
        return rows.Count > 2 && offsets.Distinct().ToList() is [not null];
    }

    [GeneratedRegex(@"^(\d+([eE][-+]?\d+)?)?$")]
    private static partial Regex Fraction();
}
