namespace Nanowatt.Signals;

/// <summary>
/// Reads one channel from start to end, in the channel's own unit. NaN marks an invalid sample or a gap.
/// </summary>
internal abstract class SampleReader : IDisposable
{
    /// <summary>
    /// Fills <paramref name="samples"/> and returns the count, which falls short only at the end of the channel.
    /// </summary>
    public abstract int Read(Span<double> samples);

    /// <summary>Passes over samples. A reader that can seek does so instead of reading them.</summary>
    public virtual void Skip(long count)
    {
        double[] scratch = new double[Math.Min(count, 4096)];
        while (count > 0)
        {
            int read = Read(scratch.AsSpan(0, (int)Math.Min(count, scratch.Length)));
            if (read <= 0)
            {
                return;
            }

            count -= read;
        }
    }

    public virtual void Dispose() { }
}
