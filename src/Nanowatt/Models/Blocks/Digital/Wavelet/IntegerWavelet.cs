using System.Runtime.CompilerServices;

namespace Nanowatt.Blocks.Digital.Wavelet;

/// <summary>
/// The 13/7 interpolating wavelet in two lifting steps, each rounded, so that it maps integers to integers and back
/// exactly. A frame of any length is mirrored at its ends. The result holds the coarsest band first and the finest
/// last.
/// </summary>
internal sealed class IntegerWavelet(int longestFrame, int levels)
{
    /// <summary>Additions for each sample: two steps of five on each pair, at rates that halve.</summary>
    public const int OperationsPerSample = 10;

    private const int Overhang = 3;

    private readonly long[] line = new long[longestFrame + (2 * Overhang)];

    /// <summary>The length of the low band after some halvings.</summary>
    public static int LowLength(int length, int halvings) => ((length - 1) >> halvings) + 1;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Forward(Span<long> frame)
    {
        for (int level = 0; level < levels && LowLength(frame.Length, level) > 1; level++)
        {
            int length = LowLength(frame.Length, level);
            var samples = line.AsSpan(Overhang, length);
            frame[..length].CopyTo(samples);
            Lift(length, first: 1, sign: -1);
            Lift(length, first: 0, sign: 1);
            int low = LowLength(length, 1);
            for (int i = 0; i < samples.Length; i++)
            {
                frame[((i & 1) * low) + (i >> 1)] = samples[i];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Inverse(Span<long> frame)
    {
        for (int level = levels - 1; level >= 0; level--)
        {
            int length = LowLength(frame.Length, level);
            if (length > 1)
            {
                var samples = line.AsSpan(Overhang, length);
                int low = LowLength(length, 1);
                for (int i = 0; i < samples.Length; i++)
                {
                    samples[i] = frame[((i & 1) * low) + (i >> 1)];
                }

                Lift(length, first: 0, sign: -1);
                Lift(length, first: 1, sign: 1);
                samples.CopyTo(frame);
            }
        }
    }

    // Odd samples take (-1, 9, 9, -1)/16 of their neighbours, which predicts a cubic exactly; even samples take half of
    // that.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Lift(int length, int first, long sign)
    {
        var x = line.AsSpan(0, length + (2 * Overhang));
        int end = Overhang + length - 1;
        for (int k = 1; k <= Overhang; k++)
        {
            x[Overhang - k] = x[Overhang + k];
            x[end + k] = x[end - k];
        }

        int shift = 5 - first;
        long half = 1L << (shift - 1);
        for (int i = Overhang + first; i < Overhang + length; i += 2)
        {
            x[i] += sign * (((9 * (x[i - 1] + x[i + 1])) - x[i - 3] - x[i + 3] + half) >> shift);
        }
    }
}
