using System.Runtime.CompilerServices;

namespace Nanowatt.Signals;

/// <summary>
/// Reads a uniform signal at the ticks of another clock, by band-limited interpolation. It adds no delay: an
/// output waits until the samples after it have come, and the signal's ends are held.
/// </summary>
internal sealed class Resampler
{
    private readonly SincKernel? kernel;
    private readonly SampleQueue[] queues = [];
    private readonly Chunk output;
    private readonly double step;
    private readonly double firstTick;
    private readonly int reach = 1;
    private readonly bool passes;
    private readonly bool findsSlope;

    private Resampler(SignalInfo input, double rate, double offset, double stretch, bool slope)
    {
        step = input.Rate / rate;
        firstTick = offset * input.Rate;
        findsSlope = slope && !input.HasSlope;
        bool onSamples = double.IsInteger(step) && firstTick == 0 && stretch == 1 && !findsSlope;
        passes = onSamples && step == 1;
        Output = input with
        {
            Rate = rate,
            Start = input.Start + offset,
            HasSlope = slope || input.HasSlope,
            Codes = onSamples || input.Unit == SignalInfo.CodeUnit ? input.Codes : null,
        };
        output = new Chunk(Output);
        if (!onSamples)
        {
            kernel = stretch == 1 ? SincKernel.Interpolating : new SincKernel(stretch);
            reach = kernel.Reach;
        }

        if (!passes)
        {
            queues = [.. Enumerable.Range(0, output.Rows - (findsSlope ? output.Channels : 0)).Select(_ => new SampleQueue(-reach))];
        }
    }

    public SignalInfo Output { get; }

    /// <summary>Takes the signal as it is at each tick, as a converter does: what lies above half of <paramref name="rate"/> aliases.</summary>
    /// <param name="input">The signal.</param>
    /// <param name="rate">The clock.</param>
    /// <param name="slope">Whether to give each channel's <see cref="Chunk.Slope"/> too, for jitter and skew.</param>
    /// <param name="offset">Seconds, 0 or more, from the first input sample to the first tick.</param>
    public static Resampler Sampling(SignalInfo input, double rate, bool slope = false, double offset = 0) => new(input, rate, offset, 1, slope);

    /// <summary>Changes the rate, and first removes what the new rate cannot hold.</summary>
    public static Resampler AntiAliased(SignalInfo input, double rate) => new(input, rate, 0, Math.Max(1, input.Rate / rate), false);

    /// <summary>The output samples that this piece completes.</summary>
    public Chunk Process(Chunk input)
    {
        if (passes)
        {
            return input;
        }

        output.Begin();
        output.IsLast = input.IsLast;
        long received = input.Position + input.Length;
        if (received == 0)
        {
            return output;
        }

        long ready = input.IsLast ? received : received - reach;
        long end = Math.Max(output.Position, (long)Math.Ceiling((ready - firstTick) / step) - 1);
        while (Tick(end) < ready - 1e-6)
        {
            end++;
        }

        output.Resize(checked((int)(end - output.Position)));
        for (int row = 0; row < queues.Length; row++)
        {
            var queue = queues[row];
            if (input.Position == 0)
            {
                queue.Extend(reach).Fill(input[row][0]);
            }

            queue.Append(input[row]);
            if (input.IsLast)
            {
                double last = queue.Held[^1];
                queue.Extend(reach).Fill(last);
            }

            Interpolate(queue, output[row], findsSlope && row < output.Channels ? output.SlopeOf(row) : default, input.Info.Rate);
            queue.DropBefore(Math.Min((long)Tick(end), received) - reach);
        }

        return output;
    }

    private double Tick(long index) => firstTick + (index * step);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Interpolate(SampleQueue queue, Span<double> values, Span<double> slopes, double inputRate)
    {
        var held = queue.Held;
        long first = queue.First, position = output.Position;
        bool keepsSamples = slopes.IsEmpty && reach == SincKernel.UnstretchedReach;
        for (int i = 0; i < values.Length; i++)
        {
            double tick = Tick(position + i);
            long whole = double.ConvertToIntegerNative<long>(tick);
            if (kernel is null || (tick == whole && keepsSamples))
            {
                values[i] = held[(int)(whole - first)];
                continue;
            }

            values[i] = kernel.At(held[(int)(whole - first - reach + 1)..], tick - whole, out double slope);
            if (!slopes.IsEmpty)
            {
                slopes[i] = slope * inputRate;
            }
        }
    }
}
