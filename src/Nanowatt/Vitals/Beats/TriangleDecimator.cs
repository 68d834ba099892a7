using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Nanowatt.Signals;

namespace Nanowatt.Vitals.Beats;

/// <summary>
/// Lowers a signal's rate with a triangular window two output samples wide. Its double zeros lie on the multiples of the new rate,
/// whose neighbourhood would alias into the QRS band, and it takes a tenth of the work of a <see cref="Resampler"/>.
/// </summary>
internal sealed class TriangleDecimator
{
    private const int PhasesPerOutput = 128;

    private readonly double step;
    private readonly int reach;
    private readonly int phases;
    private readonly int taps;
    private readonly double[] weights;
    private readonly SampleQueue queue;
    private long made;

    /// <param name="step">Input samples for each output sample, 1 or more.</param>
    /// <param name="gain">The gain at DC.</param>
    public TriangleDecimator(double step, double gain)
    {
        (this.step, reach, phases) = (step, (int)Math.Ceiling(step), (int)Math.Ceiling(PhasesPerOutput / step));
        taps = ((2 * reach) + 7) / 8 * 8;
        queue = new SampleQueue(1 - reach);
        weights = new double[phases * taps];
        for (int phase = 0; phase < phases; phase++)
        {
            var row = weights.AsSpan(phase * taps, taps);
            double sum = 0;
            for (int tap = 0; tap < taps; tap++)
            {
                sum += row[tap] = Math.Max(0, step - Math.Abs(tap + 1 - reach - ((double)phase / phases)));
            }

            foreach (ref double weight in row)
            {
                weight *= gain / sum;
            }
        }
    }

    /// <summary>Input samples that each output sample weighs.</summary>
    public int Width => 2 * reach;

    /// <summary>Takes more input. The signal's ends are held.</summary>
    public void Write(ReadOnlySpan<double> samples, bool last)
    {
        if (queue.End <= 0 && !samples.IsEmpty)
        {
            queue.Extend(reach - 1).Fill(samples[0]);
        }

        queue.Append(samples);
        if (last && queue.Count > 0)
        {
            double final = queue.Held[^1];
            queue.Extend(taps - reach).Fill(final);
        }
    }

    /// <summary>Gives as many of the output samples that are complete as fit, and returns their count.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Read(Span<float> output)
    {
        var held = queue.Held;
        ReadOnlySpan<double> table = weights;
        long first = queue.First + reach - 1, next = made;
        int count = 0, width = taps;
        for (double stride = step, rows = phases; count < output.Length; count++)
        {
            double tick = (next + count) * stride, whole = Math.Floor(tick);
            long start = double.ConvertToIntegerNative<long>(whole) - first;
            if (start + width > held.Length)
            {
                break;
            }

            int row = double.ConvertToIntegerNative<int>((tick - whole) * rows) * width;
            var sum = Vector512<double>.Zero;
            for (int tap = 0; tap < width; tap += 8)
            {
                sum += Vector512.Create(held.Slice((int)start + tap, 8)) * Vector512.Create(table.Slice(row + tap, 8));
            }

            var half = sum.GetLower() + sum.GetUpper();
            output[count] = (float)Vector128.Sum(half.GetLower() + half.GetUpper());
        }

        made += count;
        queue.DropBefore(Math.Min((long)(made * step) + 1 - reach, queue.End - 1));
        return count;
    }
}
