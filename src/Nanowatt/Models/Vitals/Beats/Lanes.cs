using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Nanowatt.Vitals.Beats;

/// <summary>
/// Sixteen samples at a time. Sums are taken in one order, whatever the width of the processor's vectors.
/// </summary>
internal static class Lanes
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<float> At(ReadOnlySpan<float> values, int index) =>
        Vector512.Create(values.Slice(index, 16));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Sum(Vector512<float> values)
    {
        var eight = values.GetLower() + values.GetUpper();
        var four = eight.GetLower() + eight.GetUpper();
        var two = four + Vector128.Shuffle(four, Vector128.Create(2, 3, 0, 1));
        return two[0] + two[1];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Least(Vector512<float> values)
    {
        var eight = Vector256.MinNative(values.GetLower(), values.GetUpper());
        var four = Vector128.MinNative(eight.GetLower(), eight.GetUpper());
        var two = Vector128.MinNative(four, Vector128.Shuffle(four, Vector128.Create(2, 3, 0, 1)));
        return float.MinNative(two[0], two[1]);
    }

    /// <summary>
    /// The upper median of the first <paramref name="count"/> values, by rank. It overwrites up to 15 values after
    /// them.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float Median(Span<float> values, int count)
    {
        Vector512.Create(float.PositiveInfinity).CopyTo(values[count..]);
        var medians = Vector512<float>.Zero;
        for (int i = 0; i < count; i += 16)
        {
            var some = At(values, i);
            var below = Vector512<int>.Zero;
            foreach (float other in values[..count])
            {
                below -= Vector512.LessThan(Vector512.Create(other), some).AsInt32();
            }

            var inLowerHalf = Vector512.LessThanOrEqual(below, Vector512.Create(count / 2)).AsSingle();
            medians = Vector512.MaxNative(medians, some & inLowerHalf);
        }

        return -Least(-medians);
    }
}
