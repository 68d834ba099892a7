using Nanowatt.Signals;

namespace Nanowatt.Formats.Samples;

/// <summary>A stretch of a channel that one reader supplies: where it starts and how long it is, in samples.</summary>
internal sealed record Piece(long Start, long Length, Func<SampleReader> Open);

/// <summary>
/// Joins pieces, in order and with no overlap, into a channel of a given length. What no piece covers is a gap.
/// </summary>
internal sealed class SplicedReader(IReadOnlyList<Piece> pieces, long length) : SampleReader
{
    private SampleReader? reader;
    private long position;
    private int next;

    public override int Read(Span<double> samples)
    {
        samples = samples[..(int)Math.Min(samples.Length, length - position)];
        for (var rest = samples; !rest.IsEmpty; )
        {
            while (next < pieces.Count && pieces[next].Start + pieces[next].Length <= position)
            {
                Close();
                next++;
            }

            long start = next < pieces.Count ? pieces[next].Start : length;
            long end = position < start ? start : start + pieces[next].Length;
            var part = rest[..(int)Math.Min(rest.Length, end - position)];
            if (position >= start && reader is null)
            {
                reader = pieces[next].Open();
                reader.Skip(position - start);
            }

            int read = reader?.Read(part) ?? 0;
            part[read..].Fill(double.NaN);
            position += part.Length;
            rest = rest[part.Length..];
        }

        return samples.Length;
    }

    public override void Skip(long count)
    {
        Close();
        position += Math.Min(count, length - position);
    }

    public override void Dispose()
    {
        Close();
        base.Dispose();
    }

    private void Close()
    {
        reader?.Dispose();
        reader = null;
    }
}
