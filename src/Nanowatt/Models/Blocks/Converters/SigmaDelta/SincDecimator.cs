using System.Runtime.CompilerServices;

namespace Nanowatt.Blocks.Converters.SigmaDelta;

/// <summary>
/// A cascade of two to four integrators and as many differences at the lower rate: a sinc filter with no multiplier. Its integers wrap around,
/// as the hardware's do, and the differences undo that. It is a mutable struct: hold it in a field that is not readonly.
/// </summary>
internal struct SincDecimator(int stages, int ratio)
{
    private readonly long[] earlier = new long[stages];
    private readonly double scale = Math.Pow(ratio, -stages);
    private long first,
        second,
        third,
        fourth;
    private int count;

    /// <summary>By how many clocks an output lags the last input in it.</summary>
    public readonly double Delay => stages * (ratio - 1) / 2.0;

    /// <summary>Takes a bit, +1 or -1, and says whether it completes an output: a weighted mean of the bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Add(long bit, out double mean)
    {
        fourth += third += second += first += bit;
        mean = 0;
        if (++count < ratio)
        {
            return false;
        }

        long value =
            stages == 2 ? second
            : stages == 3 ? third
            : fourth;
        for (int stage = 0; stage < earlier.Length; stage++)
        {
            (value, earlier[stage]) = (value - earlier[stage], value);
        }

        (count, mean) = (0, value * scale);
        return true;
    }
}
