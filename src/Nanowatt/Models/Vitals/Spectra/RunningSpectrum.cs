using System.Numerics;
using System.Runtime.CompilerServices;
using Nanowatt.Measurements;
using Nanowatt.Measurements.Spectra;
using Nanowatt.Results;
using Nanowatt.Signals;

namespace Nanowatt.Vitals.Spectra;

/// <summary>Welch's estimate of a signal's spectrum at the chain's input, averaged over its channels, in bounded memory.</summary>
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
        int length = (int)
            BitOperations.RoundUpToPowerOf2(
                (uint)Math.Clamp(input.Rate / resolution, PowerFft.LeastSize, LongestSegment)
            );
        (this.input, transform, sums) = (input, new PowerSpectrum(length, Window.Hann), new double[length / 2]);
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
        for (int channel = 0, length = transform.Length; channel < queues.Length; channel++)
        {
            var queue = queues[channel];
            for (
                queue.Append(chunk[channel]);
                queue.Count >= length;
                queue.DropBefore(queue.First + (length / 2)), segments++
            )
            {
                var segment = queue.Held[..length];
                var bins = transform.Of(segment, Sums.Of(segment) / length);
                for (int bin = 0; bin < sums.Length; bin++)
                {
                    sums[bin] += bins[bin];
                }
            }
        }
    }
}

/// <summary>A one-sided density in V²/Hz, at multiples of <paramref name="Step"/> hertz. Each bin's power is spread evenly over its width.</summary>
internal sealed record MeanSpectrum(double[] Density, double Step)
{
    public double Power(double from, double to) =>
        Enumerable.Range(0, Density.Length).Sum(bin => Density[bin] * Overlap(bin, from, to));

    /// <summary>The frequency that halves a band's power; NaN if it has none.</summary>
    public double Median(double from, double to)
    {
        double left = Power(from, to) / 2;
        for (int bin = 0; bin < Density.Length && left > 0; bin++)
        {
            double power = Density[bin] * Overlap(bin, from, to);
            if (power >= left)
            {
                return Math.Max(from, (bin - 0.5) * Step) + (left / Density[bin]);
            }

            left -= power;
        }

        return double.NaN;
    }

    public Plot Plot(string title, double to)
    {
        int[] bins = [.. Enumerable.Range(1, Density.Length - 1).Where(bin => bin * Step <= to)];
        return new Plot(
            title,
            new Axis("Frequency", "Hz"),
            new Axis("Density at the input", "V/√Hz", Logarithmic: true),
            [
                new Series(
                    "spectrum",
                    [.. bins.Select(bin => bin * Step)],
                    [.. bins.Select(bin => Math.Sqrt(Density[bin]))]
                ),
            ]
        );
    }

    private double Overlap(int bin, double from, double to) =>
        Math.Max(0, Math.Min(to, (bin + 0.5) * Step) - Math.Max(from, (bin - 0.5) * Step));
}
