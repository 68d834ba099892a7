using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FftFlat;
using Nanowatt.Signals;

namespace Nanowatt.Vitals.Breathing;

/// <summary>The power of a signal in one or more bands, frame by frame.</summary>
internal abstract class Loudness
{
    /// <summary>
    /// Frames a second: fast enough to tell a click or a heart sound from a breath, and too far from 50 and 60 Hz for
    /// hum to beat with it slowly.
    /// </summary>
    public const double FrameRate = 55;

    public abstract SampleQueue[] Bands { get; }

    /// <summary>The frames made so far.</summary>
    public long End => Bands[0].End;

    public abstract void Add(Chunk input);
}

/// <summary>An envelope is one band already: each frame is the square of its mean.</summary>
internal sealed class EnvelopeLoudness(SignalInfo info) : Loudness
{
    private double sum;

    public override SampleQueue[] Bands { get; } = [new SampleQueue()];

    public override void Add(Chunk input)
    {
        var values = input[0];
        double hop = info.Rate / FrameRate;
        for (int i = 0; i < values.Length; i++)
        {
            // A sample that straddles two frames is shared between them.
            double beyond = input.Position + i + 1 - ((End + 1) * hop);
            sum += values[i];
            if (beyond >= 0)
            {
                double mean = Math.Max(0, info.ToSource((sum - (beyond * values[i])) / hop));
                Bands[0].Extend(1)[0] = mean * mean;
                sum = beyond * values[i];
            }
        }
    }
}

/// <summary>Half-octave bands from 100 to 1600 Hz, where lung sound lies, by a short-time Fourier transform.</summary>
internal sealed class SoundLoudness : Loudness
{
    public const double LeastRate = 500;

    private const double LowestEdge = 100;
    private const int MostBands = 8;
    private const double FrameLength = 0.045;

    // Heart sounds and rumble are some 30 dB above the breath, enough to leak through the window.
    private const double RumbleCorner = 80;

    private readonly SampleQueue samples = new();
    private readonly RealFourierTransform transform;
    private readonly double[] taper;
    private readonly double[] frame;
    private readonly int[] edges;
    private readonly double hop;
    private Biquad rumble;

    public SoundLoudness(SignalInfo info)
    {
        int length = 1 << (int)Math.Round(Math.Log2(info.Rate * FrameLength));
        transform = new RealFourierTransform(length);
        frame = new double[length + 2];
        hop = info.Rate / FrameRate;
        rumble = Biquad.HighPass(RumbleCorner, info.Rate);

        // A Hann window, scaled so that the bins of one side sum to the mean square at the source.
        double scale = Math.Sqrt(16.0 / 3) / length / info.Gain;
        taper = [.. Enumerable.Range(0, length).Select(n => scale * Math.Pow(double.SinPi((n + 0.5) / length), 2))];

        int EdgeBin(int edge)
        {
            double frequency = LowestEdge * Math.Pow(2, edge / 2.0);
            return (int)Math.Ceiling(Math.Min(frequency / info.Rate, 0.45) * length);
        }

        edges = [.. Enumerable.Range(0, MostBands + 1).Select(EdgeBin).Distinct()];
        Bands = [.. edges.Skip(1).Select(_ => new SampleQueue())];
    }

    public override SampleQueue[] Bands { get; }

    private long NextFrameStart => (long)(End * hop);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Add(Chunk input)
    {
        if (input.Position == 0 && input.Length > 0)
        {
            rumble.Settle(input[0][0]);
        }

        rumble.Process(input[0], samples.Extend(input.Length));
        while (NextFrameStart + taper.Length <= samples.End)
        {
            long first = NextFrameStart;
            TensorPrimitives.Multiply(samples.Slice(first, taper.Length), taper, frame);
            var bins = transform.Forward(frame);
            for (int band = 0; band < Bands.Length; band++)
            {
                var parts = MemoryMarshal.Cast<Complex, double>(bins[edges[band]..edges[band + 1]]);
                Bands[band].Extend(1)[0] = TensorPrimitives.SumOfSquares<double>(parts);
            }

            samples.DropBefore(first);
        }
    }
}
