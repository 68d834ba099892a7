namespace Nanowatt.Signals;

/// <summary>A recording whose samples are all in memory.</summary>
internal sealed class MemoryRecording(
    string name,
    IReadOnlyList<Channel> channels,
    IReadOnlyList<ReadOnlyMemory<double>> data,
    IReadOnlyList<Annotation>? reference = null
) : Recording
{
    public override string Name => name;

    public override IReadOnlyList<Channel> Channels => channels;

    public override IReadOnlyList<Annotation>? Reference => reference;

    internal override SampleReader Open(int channel) => new Reader(data[channel]);

    private sealed class Reader(ReadOnlyMemory<double> rest) : SampleReader
    {
        public override int Read(Span<double> samples)
        {
            int count = Math.Min(samples.Length, rest.Length);
            rest.Span[..count].CopyTo(samples);
            Skip(count);
            return count;
        }

        public override void Skip(long count) => rest = rest[(int)Math.Min(count, rest.Length)..];
    }
}
