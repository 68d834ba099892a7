namespace Nanowatt.Signals;

/// <summary>
/// Lends the same rows to the chunks of one short run after another. New rows for each die would leave the processor's
/// cache, and make the collector stop every thread hundreds of times a second.
/// </summary>
internal sealed class RowPool
{
    [ThreadStatic]
    private static RowPool? current;

    private readonly List<double[]> rows = [];
    private int lent;

    /// <summary>A row of undefined values: from the pool that is open on this thread, or else a new one.</summary>
    public static double[] Take(int length) => current?.Lend(length) ?? GC.AllocateUninitializedArray<double>(length);

    /// <summary>Takes back all that it has lent, and serves this thread until the lease is disposed.</summary>
    public Lease Open()
    {
        var outer = current;
        current = this;
        lent = 0;
        return new Lease(outer);
    }

    // Dies of one design ask for the same rows in the same order.
    private double[] Lend(int length)
    {
        if (lent == rows.Count)
        {
            rows.Add([]);
        }

        if (rows[lent].Length < length)
        {
            rows[lent] = GC.AllocateUninitializedArray<double>(length);
        }

        return rows[lent++];
    }

    public readonly ref struct Lease(RowPool? outer)
    {
        public void Dispose() => current = outer;
    }
}
