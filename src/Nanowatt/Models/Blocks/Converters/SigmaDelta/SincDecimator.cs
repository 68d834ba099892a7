using System.Runtime.CompilerServices;

namespace Nanowatt.Blocks.Converters.SigmaDelta;

/// <summary>
/// A cascade of two to four integrators and as many differences at the lower rate: a sinc filter with no multiplier.
/// Its integers wrap around, as the hardware's do, and the differences undo that. It is a mutable struct: hold it in a
/// field that is not readonly.
/// </summary>
internal struct SincDecimator(int stages, int ratio)
{
    private readonly long[] earlier = new long[stages];
    private readonly double scale = Math.Pow(ratio, -stages);
    private long first;
    private long second;
    private long third;
    private long fourth;
    private int count;

    /// <summary>By how many clocks an output lags the last input in it.</summary>
    public readonly double Delay => stages * (ratio - 1) / 2.0;

    /// <summary>Takes a bit, +1 or -1, and says whether it completes an output: a weighted mean of the bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Add(long bit, out double mean)
    {
        first += bit;
        second += first;
        third += second;
        fourth += third;
        count++;
        if (count < ratio)
        {
            mean = 0;
            return false;
        }

        long value = stages switch
        {
            2 => second,
            3 => third,
            _ => fourth,
        };
        for (int stage = 0; stage < earlier.Length; stage++)
        {
            long difference = value - earlier[stage];
            earlier[stage] = value;
            value = difference;
        }

        count = 0;
        mean = value * scale;
        return true;
    }
}
