using nietras.SeparatedValues;

namespace Nanowatt.Formats.Tables;

/// <summary>Every row of a sheet or a text file in turn, blank ones too, as cells of text.</summary>
internal abstract class CellSource : IDisposable
{
    /// <summary>The row's place in the file, from 1.</summary>
    public abstract long Line { get; }

    /// <summary>The cells in the row.</summary>
    public abstract int Count { get; }

    /// <summary>Whether a stray quotation mark has joined lines into this row.</summary>
    public virtual bool SpansLines => false;

    /// <summary>Whether the row is one empty cell in quotes: how a single column marks a gap, where a bare blank line marks nothing.</summary>
    public virtual bool IsQuotedGap => false;

    /// <summary>Whether a stray separator could move cells along the row. If not, what stands beside the table is a note.</summary>
    public virtual bool CanShift => true;

    /// <summary>A cell without spaces or quotes around it; empty beyond the row's end.</summary>
    public abstract ReadOnlySpan<char> this[int column] { get; }

    public abstract bool Next();

    public abstract void Dispose();
}

/// <summary>The cells of delimited text. With a space as the separator, any run of spaces and tabs parts two cells.</summary>
internal sealed class TextCells(string path, TextReader text, char separator, bool quotes) : CellSource
{
    private readonly List<int> filled = [];
    private SepReader? reader;

    public override long Line => reader!.Current.LineNumberFrom;

    public override int Count => separator == ' ' ? filled.Count : reader!.Current.ColCount;

    public override bool SpansLines =>
        reader!.Current.Span.ContainsAny('\n', '\r')
        && Enumerable
            .Range(0, reader.Current.ColCount)
            .Any(column =>
                reader.Current[column].Span.Trim() is not ['"', .., '"'] and var cell && cell.ContainsAny('\n', '\r')
            );

    public override bool IsQuotedGap => reader!.Current.Span is "\"\"";

    public override ReadOnlySpan<char> this[int column]
    {
        get
        {
            if (column >= Count)
            {
                return [];
            }

            var cell = reader!.Current[separator == ' ' ? filled[column] : column].Span.Trim();
            return cell is ['"', .., '"'] or ['\'', .., '\''] ? cell[1..^1].Trim() : cell;
        }
    }

    public override bool Next()
    {
        try
        {
            var options = new SepReaderOptions(new Sep(separator))
            {
                HasHeader = false,
                DisableColCountCheck = true,
                DisableQuotesParsing = !quotes,
            };
            if (!(reader ??= options.From(new Lines(path, text, separator == ' '))).MoveNext())
            {
                return false;
            }
        }
        catch (NotSupportedException error)
        {
            throw new NanowattException(path, "a quotation mark in it is never closed. Close it, or remove it.", error);
        }

        filled.Clear();
        for (int column = 0; separator == ' ' && column < reader.Current.ColCount; column++)
        {
            if (!reader.Current[column].Span.IsEmpty)
            {
                filled.Add(column);
            }
        }

        return true;
    }

    public override void Dispose()
    {
        reader?.Dispose();
        text.Dispose();
    }

    // Holds lines to their limit, and blanks the padding that DOS programs and loggers leave.
    private sealed class Lines(string path, TextReader text, bool tabsAreSpaces) : TextReader
    {
        private long length;

        public override int Read(Span<char> buffer)
        {
            var piece = buffer[..text.Read(buffer[..Math.Min(buffer.Length, 1 << 16)])];
            int end = piece.LastIndexOfAny('\n', '\r');
            Limits.Check(
                path,
                length + (end < 0 ? piece.Length : piece.IndexOfAny('\n', '\r')),
                Limits.LineLength,
                "characters in a line"
            );
            length = end < 0 ? length + piece.Length : piece.Length - end - 1;
            piece.Replace('\x1a', ' ');
            piece.Replace('\0', ' ');
            piece.Replace('\uFEFF', ' ');
            piece.Replace('\t', tabsAreSpaces ? ' ' : '\t');
            return piece.Length;
        }
    }
}
