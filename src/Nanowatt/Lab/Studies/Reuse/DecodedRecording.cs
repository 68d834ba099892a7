using Nanowatt.Signals;

namespace Nanowatt.Studies.Reuse;

/// <summary>
/// A recording that decodes each channel once and then serves it from memory, as long as a study's budget lasts.
/// </summary>
internal sealed class DecodedRecording : Recording
{
    private readonly Recording inner;
    private readonly Lazy<MemoryRecording?>[] decoded;

    private DecodedRecording(Recording inner, Func<long, bool> tryReserve)
    {
        this.inner = inner;
        MemoryRecording? Decode(Channel channel, int index) =>
            tryReserve(channel.Samples * sizeof(double))
                ? new MemoryRecording(inner.Name, [channel], [inner.ReadAll(index)])
                : null;
        decoded =
        [
            .. inner.Channels.Select((channel, index) => new Lazy<MemoryRecording?>(() => Decode(channel, index))),
        ];
    }

    /// <summary>The bytes that a study may spend on each of its two caches.</summary>
    public static long Budget => Math.Min(1L << 30, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 8);

    public override string Name => inner.Name;

    public override IReadOnlyList<Channel> Channels => inner.Channels;

    public override IReadOnlyList<Annotation>? Reference => inner.Reference;

    public override IReadOnlyList<string> Warnings => inner.Warnings;

    /// <summary>Recordings that share one budget.</summary>
    public static IReadOnlyList<Recording> Wrap(IReadOnlyList<Recording> recordings)
    {
        long spent = 0;
        bool TryReserve(long bytes) => Interlocked.Add(ref spent, bytes) <= Budget;
        return [.. recordings.Select(recording => new DecodedRecording(recording, TryReserve))];
    }

    internal override SampleReader Open(int channel) => decoded[channel].Value?.Open(0) ?? inner.Open(channel);
}
