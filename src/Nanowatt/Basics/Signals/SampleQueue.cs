namespace Nanowatt.Signals;

/// <summary>
/// A sliding stretch of a long signal, addressed by the samples' own indices and contiguous in memory.
/// </summary>
internal sealed class SampleQueue(long first = 0)
{
    private double[] store = [];
    private int head;

    /// <summary>The index of the oldest sample held.</summary>
    public long First { get; private set; } = first;

    public int Count { get; private set; }

    /// <summary>The index that the next sample will have.</summary>
    public long End => First + Count;

    public ReadOnlySpan<double> Held => store.AsSpan(head, Count);

    public double this[long index] => Held[(int)(index - First)];

    public ReadOnlySpan<double> Slice(long start, int length) => Held.Slice((int)(start - First), length);

    public void Append(ReadOnlySpan<double> samples) => samples.CopyTo(Extend(samples.Length));

    /// <summary>Makes room for more samples, and returns it to be filled.</summary>
    public Span<double> Extend(int count)
    {
        if (head + Count + count > store.Length)
        {
            double[] target = Count + count > store.Length * 3L / 4 ? new double[2 * (Count + count)] : store;
            Held.CopyTo(target);
            store = target;
            head = 0;
        }

        Count += count;
        return store.AsSpan(head + Count - count, count);
    }

    /// <summary>Forgets the samples before an index.</summary>
    public void DropBefore(long index)
    {
        int count = (int)Math.Clamp(index - First, 0, Count);
        head += count;
        First += count;
        Count -= count;
    }
}
