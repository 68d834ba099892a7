namespace Nanowatt.Signals;

/// <summary>
/// Writes the samples from <paramref name="firstSample"/> on. Calls come in order, so it may keep state.
/// </summary>
internal delegate void SampleGenerator(long firstSample, Span<double> samples);

/// <summary>A recording that is computed as it is read, with its known truth as the reference.</summary>
/// <param name="name">What was generated, in a few words.</param>
/// <param name="channels">The channels.</param>
/// <param name="start">Makes a fresh generator for a channel.</param>
/// <param name="truth">The events that the signal holds.</param>
internal sealed class GeneratedRecording(
    string name,
    IReadOnlyList<Channel> channels,
    Func<int, SampleGenerator> start,
    IReadOnlyList<Annotation>? truth = null
) : Recording
{
    public override string Name => name;

    public override IReadOnlyList<Channel> Channels => channels;

    public override IReadOnlyList<Annotation>? Reference => truth;

    internal override SampleReader Open(int channel) => new Reader(start(channel), channels[channel].Samples);

    private sealed class Reader(SampleGenerator generate, long length) : SampleReader
    {
        private long position;

        public override int Read(Span<double> samples)
        {
            int count = (int)Math.Min(samples.Length, length - position);
            generate(position, samples[..count]);
            position += count;
            return count;
        }
    }
}
