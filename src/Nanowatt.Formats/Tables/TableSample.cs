namespace Nanowatt.Formats.Tables;

/// <summary>A row of a table's start: how many rows came before it, and its cells.</summary>
internal sealed record SampleRow(int Index, string[] Cells)
{
    /// <summary>The cells up to the last that is not empty.</summary>
    public int Width { get; } = Array.FindLastIndex(Cells, cell => cell.Length > 0) + 1;

    public bool IsComment => Width > 0 && TableRows.IsComment(Cells[0]);

    /// <summary>Whether it is a line drawn with dashes or the like, or a units row that gives no unit.</summary>
    public bool IsRule => Width > 0 && Array.TrueForAll(Cells, cell => cell.AsSpan().Trim("-=_+|*# ").IsEmpty);

    public string this[int column] => column < Cells.Length ? Cells[column] : "";
}

/// <summary>
/// The first rows of a table. Their later half shows what each column holds, and from that follows where titles and
/// headings end.
/// </summary>
internal sealed class TableSample
{
    private const int MostRows = 1000;
    private const int MostCells = 200_000;

    public TableSample(CellSource source)
    {
        for (int index = 0, cells = 0; Rows.Count < MostRows && cells < MostCells && source.Next(); index++)
        {
            string[] texts = [.. Enumerable.Range(0, source.Count).Select(column => source[column].ToString())];
            var row = new SampleRow(index, texts);
            SpansLines |= source.SpansLines;
            if (row.Width > 0 || source.IsQuotedGap)
            {
                Rows.Add(row);
                cells += row.Cells.Length;
            }
        }

        var plain = Rows.FindAll(row => !row.IsComment);
        Tail = plain[^Math.Min(plain.Count, Math.Max(1, plain.Count / 2))..];
        int width = Tail.Select(row => row.Width).DefaultIfEmpty().Max();
        Kinds = [.. Enumerable.Range(0, width).Select(column => KindOf(Tail, column))];
    }

    /// <summary>The rows that are not blank.</summary>
    public List<SampleRow> Rows { get; } = [];

    /// <summary>The later half of the rows, which stands for the data.</summary>
    public List<SampleRow> Tail { get; }

    public CellKind[] Kinds { get; }

    public bool SpansLines { get; }

    public bool HasValues => Array.Exists(Kinds, IsValue);

    public bool HasText => Kinds.Contains(CellKind.Text);

    /// <summary>Whether the separator parts most rows.</summary>
    public bool IsSplit => 2 * Tail.Count(row => row.Cells.Length > 1) > Tail.Count;

    /// <summary>What most cells of a column hold.</summary>
    public static CellKind KindOf(List<SampleRow> rows, int column)
    {
        int[] counts = new int[(int)CellKind.Text + 1];
        bool digits = false;
        foreach (var row in rows)
        {
            counts[(int)KindOf(row[column])]++;
            digits |= row[column].AsSpan().ContainsAnyInRange('0', '9');
        }

        // Letters alone, such as the beat labels A and F, are text. So is a stray word among numbers.
        int words = counts[(int)CellKind.Word];
        if (digits && 20 * words > counts[(int)CellKind.Number])
        {
            counts[(int)CellKind.Word] += counts[(int)CellKind.Number];
            counts[(int)CellKind.Number] = 0;
        }
        else
        {
            counts[(int)CellKind.Text] += words;
            counts[(int)CellKind.Word] = 0;
        }

        counts[(int)CellKind.Empty] = 0;
        return (CellKind)Array.IndexOf(counts, counts.Max());
    }

    /// <summary>The place in <see cref="Rows"/> of the first row of data; their count if there is none.</summary>
    public int FirstData()
    {
        int[] values = [.. Enumerable.Range(0, Kinds.Length).Where(column => IsValue(Kinds[column]))];
        int[] usual = Array.FindAll(values, column => 10 * Tail.Count(row => row[column].Length > 0) >= 9 * Tail.Count);
        bool Fits(SampleRow row) =>
            row is { IsComment: false, IsRule: false }
            && Array.TrueForAll(values, column => Fit(row[column], Kinds[column]));
        int first =
            values.Length == 0
                ? -1
                : Rows.FindIndex(row => Fits(row) && Array.TrueForAll(usual, column => row[column].Length > 0));
        if (first < 0)
        {
            return Rows.Count;
        }

        // Rows with gaps may come first. So may a row with a typing error, which must be refused and not taken for
        // headings.
        while (first > 0 && (Fits(Rows[first - 1]) || IsDamaged(first - 1, values)))
        {
            first--;
        }

        // The headings that pandas gives to unnamed columns, and two that happen to be hex.
        bool headings =
            first == 0 && (Rows[0].Cells is ["", "0", ..] || Rows[0][0].ToUpperInvariant() is "ADC" or "DAC");
        return headings ? 1 : first;
    }

    private static bool IsValue(CellKind kind) => kind is not (CellKind.Empty or CellKind.Text);

    private static bool IsBrokenNumber(string cell) =>
        cell is ['#', .., '!' or '?']
        || (KindOf(cell) == CellKind.Text && cell.Any(char.IsDigit) && !cell.Any(char.IsLetter));

    private static bool Fit(string cell, CellKind column) =>
        NumberText.IsGap(cell) || KindOf(cell) == column || (column == CellKind.Word && NumberText.IsWord(cell));

    private static CellKind KindOf(string cell) =>
        cell switch
        {
            "" => CellKind.Empty,
            _ when NumberText.TryParse(cell, DecimalMark.Point, out _) || NumberText.IsGap(cell) => CellKind.Number,
            _ when NumberText.IsWord(cell) => CellKind.Word,
            _ when StampReader.IsStamp(cell) => CellKind.Stamp,
            _ when StampReader.IsDate(cell) => CellKind.Date,
            _ => CellKind.Text,
        };

    // Whether a row is data with a typing error in one of the columns of values.
    private bool IsDamaged(int index, int[] values)
    {
        var row = Rows[index];
        if (row.IsComment)
        {
            return false;
        }

        if (values is [var only])
        {
            return IsBrokenNumber(row[only]);
        }

        bool underHeadings =
            index > 0
            && Rows[index - 1].Width >= row.Width
            && Array.TrueForAll(values, column => !Fit(Rows[index - 1][column], Kinds[column]));
        return underHeadings
            && Array.Exists(values, column => !NumberText.IsGap(row[column]) && Fit(row[column], Kinds[column]));
    }
}
