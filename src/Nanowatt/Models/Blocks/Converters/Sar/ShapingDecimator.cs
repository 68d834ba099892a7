using System.Runtime.CompilerServices;

namespace Nanowatt.Blocks.Converters.Sar;

/// <summary>
/// Two or three integrators, and as many differences at the lower rate: a sinc filter. Its integers wrap around, as
/// the hardware's do, and the differences undo that.
/// </summary>
internal sealed class ShapingDecimator(int stages, int ratio)
{
    private readonly long[] earlier = new long[stages];
    private readonly double scale = Math.Pow(ratio, -stages);
    private long first;
    private long second;
    private long third;
    private int count;

    /// <summary>By how many conversions an output lags the last input in it.</summary>
    public double Delay => stages * (ratio - 1) / 2.0;

    /// <summary>Takes levels, and returns how many weighted means of them it has completed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Run(ReadOnlySpan<int> levels, Span<double> means)
    {
        int done = 0;
        foreach (int level in levels)
        {
            first += level;
            second += first;
            third += second;
            if (++count == ratio)
            {
                long value = stages == 2 ? second : third;
                foreach (ref long before in earlier.AsSpan())
                {
                    (before, value) = (value, value - before);
                }

                count = 0;
                means[done++] = value * scale;
            }
        }

        return done;
    }
}
