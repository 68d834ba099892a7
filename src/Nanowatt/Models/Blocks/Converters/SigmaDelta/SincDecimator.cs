using System.Runtime.CompilerServices;

namespace Nanowatt.Blocks.Converters.SigmaDelta;

/// <summary>
/// One integrator more than the loop has, and as many differences at the lower rate: a sinc filter with no multiplier.
/// Its integers wrap around, as the hardware's do, and the differences undo that.
/// </summary>
internal sealed class SincDecimator(LoopFilter loop, int elements, int ratio) : Decimator
{
    /// <summary>The widest word that its integers hold.</summary>
    public const int MostBits = 63;

    private readonly long[] sums = new long[LoopFilter.MostOrder + 1];
    private readonly long[] earlier = new long[loop.Order + 1];
    private readonly double scale = Math.Pow(ratio, -(loop.Order + 1)) / elements;
    private int count;

    public override double Delay => loop.Delay + (earlier.Length * (ratio - 1) / 2.0);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Run(ReadOnlySpan<double> levels, Span<double> means)
    {
        double units = elements;
        for (int done = 0; !levels.IsEmpty; )
        {
            int length = Math.Min(levels.Length, ratio - count);
            var (first, second, third, fourth, fifth, sixth) = (sums[0], sums[1], sums[2], sums[3], sums[4], sums[5]);
            foreach (double level in levels[..length])
            {
                first += double.ConvertToIntegerNative<long>(Math.Round(level * units));
                second += first;
                third += second;
                fourth += third;
                fifth += fourth;
                sixth += fifth;
            }

            (sums[0], sums[1], sums[2], sums[3], sums[4], sums[5]) = (first, second, third, fourth, fifth, sixth);
            levels = levels[length..];
            count += length;
            if (count == ratio)
            {
                count = 0;
                means[done++] = Differences(sums[earlier.Length - 1]) * scale;
            }
        }
    }

    private long Differences(long value)
    {
        foreach (ref long before in earlier.AsSpan())
        {
            (before, value) = (value, value - before);
        }

        return value;
    }
}
