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

    /// <summary>
    /// Whether the row is one empty cell in quotes: how a single column marks a gap, where a bare blank line marks
    /// nothing.
    /// </summary>
    public virtual bool IsQuotedGap => false;

    /// <summary>
    /// Whether a stray separator could move cells along the row. If not, what stands beside the table is a note.
    /// </summary>
    public virtual bool CanShift => true;

    /// <summary>A cell without spaces or quotes around it; empty beyond the row's end.</summary>
    public abstract ReadOnlySpan<char> this[int column] { get; }

    public abstract bool Next();

    public abstract void Dispose();
}
