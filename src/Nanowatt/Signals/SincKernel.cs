using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Nanowatt.Signals;

/// <summary>A Kaiser-windowed sinc, tabulated by phase. It is flat to 0.4 of the rate, and its images are 90 dB down.</summary>
internal sealed class SincKernel
{
    public const int UnstretchedReach = 16;

    private const double Beta = 9.5;

    private readonly int phases;
    private readonly double[] table;

    /// <summary>A kernel <paramref name="stretch"/> times as wide, whose cut-off is that many times below half the input rate.</summary>
    public SincKernel(double stretch)
    {
        Reach = 4 * (int)Math.Ceiling(UnstretchedReach * stretch / 4);
        phases = Math.Max(1, (int)Math.Ceiling(256 / stretch));
        table = new double[(phases + 1) * Taps];
        for (int phase = 0; phase <= phases; phase++)
        {
            var row = table.AsSpan(phase * Taps, Taps);
            double sum = 0;
            for (int tap = 0; tap < Taps; tap++)
            {
                double x = (tap - Reach + 1 - ((double)phase / phases)) / stretch;
                double window = Math.Abs(x) < UnstretchedReach ? BesselI0(Beta * Math.Sqrt(1 - (x * x / (UnstretchedReach * UnstretchedReach)))) : 0;
                sum += row[tap] = x == 0 ? window : window * double.SinPi(x) / (Math.PI * x);
            }

            // Unit gain at DC for every phase: a flat signal stays flat.
            for (int tap = 0; tap < Taps; tap++)
            {
                row[tap] /= sum;
            }
        }
    }

    /// <summary>The kernel that interpolates without filtering.</summary>
    public static SincKernel Interpolating { get; } = new(1);

    /// <summary>The value between samples n and n + 1 needs samples n - Reach + 1 to n + Reach.</summary>
    public int Reach { get; }

    public int Taps => 2 * Reach;

    /// <summary>The signal at <paramref name="fraction"/> (0 to 1) past the middle of <paramref name="window"/>, and its change per sample.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double At(ReadOnlySpan<double> window, double fraction, out double slope)
    {
        double position = fraction * phases;
        int taps = Taps, phase = Math.Min((int)position, phases - 1);
        ref double samples = ref MemoryMarshal.GetReference(window[..taps]);
        ref double weights = ref MemoryMarshal.GetReference(table.AsSpan(phase * taps, 2 * taps));
        Vector256<double> before = default, after = default;
        for (nuint tap = 0; tap < (nuint)taps; tap += 4)
        {
            var x = Vector256.LoadUnsafe(ref samples, tap);
            before += x * Vector256.LoadUnsafe(ref weights, tap);
            after += x * Vector256.LoadUnsafe(ref weights, tap + (nuint)taps);
        }

        double value = Vector256.Sum(before), step = Vector256.Sum(after - before);
        slope = step * phases;
        return value + (step * (position - phase));
    }

    // A power series: the library's Bessel function would load all of Math.NET at start-up.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double BesselI0(double x)
    {
        double sum = 1, term = 1;
        for (int k = 1; term > 1e-12 * sum; k++)
        {
            term *= x * x / (4.0 * k * k);
            sum += term;
        }

        return sum;
    }
}
