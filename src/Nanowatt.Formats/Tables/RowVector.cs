using Nanowatt.Formats.Files;

namespace Nanowatt.Formats.Tables;

/// <summary>One long row of samples, as MATLAB and NumPy save a row vector, turned into a column.</summary>
internal sealed class RowVector(string[] cells) : CellSource
{
    private const int FewestCells = 64;
    private const int MostLines = 20;
    private const int MostBytes = 64 << 20;

    private int at = -1;

    /// <summary>The cell's place in the row, from 1.</summary>
    public override long Line => at + 1;

    public override int Count => 1;

    public override bool IsQuotedGap => cells[at].Length == 0;

    public override ReadOnlySpan<char> this[int column] => column == 0 ? cells[at] : [];

    /// <summary>
    /// The table of a file that ends in its only long row, below any titles; null for any other file.
    /// </summary>
    public static TableDialect? Of(string path)
    {
        if (InputFile.Length(path) > MostBytes)
        {
            return null;
        }

        var all = ExcelCells.Starts(InputFile.Head(path, 4)) ? SheetRows(path) : TextRows(path);
        var rows = all.Where(row => row.Length > 0).Take(MostLines).ToList();
        if (
            rows is not [.., { Length: >= FewestCells } cells]
            || rows.Count >= MostLines
            || rows.Count(row => row.Length >= FewestCells) > 1
        )
        {
            return null;
        }

        return new TableDialect(() => new RowVector(cells), new TableSample(new RowVector(cells)), '\t');
    }

    public override bool Next() => ++at < cells.Length;

    public override void Dispose() { }

    private static IEnumerable<string[]> SheetRows(string path)
    {
        using var sheet = new ExcelCells(path, 0);
        while (sheet.Next())
        {
            yield return Filled([.. Enumerable.Range(0, sheet.Count).Select(column => sheet[column].ToString())]);
        }
    }

    // Beside semicolons or tabs, a comma is the decimal mark.
    private static IEnumerable<string[]> TextRows(string path)
    {
        using var text = TextFile.Open(path);
        while (text.ReadLine()?.Trim().Trim('[', ']') is { } line)
        {
            char separator = ";\t,".FirstOrDefault(line.Contains, ' ');
            var options = separator == ' ' ? StringSplitOptions.RemoveEmptyEntries : StringSplitOptions.None;
            yield return Filled(Array.ConvertAll(line.Split(separator, options), cell => cell.Trim(' ', '"')));
        }
    }

    private static string[] Filled(string[] row) => row[..(Array.FindLastIndex(row, cell => cell.Length > 0) + 1)];
}
