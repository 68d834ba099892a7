using System.Numerics;
using System.Runtime.CompilerServices;
using Nanowatt.Measurements;
using Nanowatt.Measurements.Spectra;
using Nanowatt.Signals;

namespace Nanowatt.Vitals.Spectra;

/// <summary>
/// Welch's estimate of a signal's spectrum at the chain's input, averaged over its channels, in bounded memory.
/// </summary>
internal sealed class RunningSpectrum
{
    private const int LongestSegment = 1 << 20;

    private readonly SignalInfo input;
    private readonly PowerSpectrum transform;
    private readonly SampleQueue[] queues;
    private readonly double[] sums;
    private long segments;

    /// <summary>Its bins are <paramref name="resolution"/> hertz apart, or down to half that.</summary>
    public RunningSpectrum(SignalInfo input, double resolution)
    {
        uint wanted = (uint)Math.Clamp(input.Rate / resolution, PowerFft.LeastSize, LongestSegment);
        int length = (int)BitOperations.RoundUpToPowerOf2(wanted);
        this.input = input;
        transform = new PowerSpectrum(length, Window.Hann);
        sums = new double[length / 2];
        queues = [.. input.Channels.Select(_ => new SampleQueue())];
    }

    /// <summary>The least signal, in seconds, that gives an estimate.</summary>
    public double SegmentTime => transform.Length / input.Rate;

    /// <summary>The estimate so far; null before the first whole segment.</summary>
    public MeanSpectrum? Estimate =>
        segments == 0
            ? null
            : new([.. sums.Select(sum => sum * SegmentTime / (segments * input.Gain * input.Gain))], 1 / SegmentTime);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(Chunk chunk)
    {
        int length = transform.Length;
        for (int channel = 0; channel < queues.Length; channel++)
        {
            var queue = queues[channel];
            queue.Append(chunk[channel]);
            while (queue.Count >= length)
            {
                var segment = queue.Held[..length];
                var bins = transform.Of(segment, Sums.Of(segment) / length);
                for (int bin = 0; bin < sums.Length; bin++)
                {
                    sums[bin] += bins[bin];
                }

                segments++;
                queue.DropBefore(queue.First + (length / 2));
            }
        }
    }
}
