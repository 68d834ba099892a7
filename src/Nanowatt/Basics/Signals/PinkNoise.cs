using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Nanowatt.Signals;

/// <summary>
/// 1/f noise as the sum of sixteen relaxation processes, whose corners are evenly spaced in log frequency as the traps
/// in a gate oxide are. It starts in its steady state.
/// </summary>
internal sealed class PinkNoise
{
    private readonly NoiseStream draws;
    private readonly Vector512<float> decay;
    private readonly Vector512<float> drive;
    private readonly double share;
    private Vector512<float> states;
    private long position;

    /// <summary>
    /// Noise that is 1/f from <paramref name="lowest"/> hertz to about a quarter of the rate, and flat below.
    /// </summary>
    public PinkNoise(NoiseStream random, double rate, double lowest)
    {
        double highest = rate / 2;
        double span = Math.Log(highest / Math.Min(lowest, highest / 100)) / NoiseStream.Lanes;
        for (int lane = 0; lane < NoiseStream.Lanes; lane++)
        {
            double kept = Math.Exp(-2 * Math.PI * highest * Math.Exp(-span * (lane + 0.5)) / rate);
            decay = decay.WithElement(lane, (float)(1 - kept));
            drive = drive.WithElement(lane, (float)Math.Sqrt(1 - (kept * kept)));
        }

        // A density of 1/f puts a power of ln(ratio) between neighbouring corners.
        draws = random;
        share = Math.Sqrt(span);
        states = random.Fork("start").NormalVector(0);
        ;
    }

    /// <summary>Adds the next samples, scaled to a density of <paramref name="density"/> per √Hz at 1 Hz.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(double density, Span<double> values)
    {
        var now = states;
        for (int i = 0; i < values.Length; i++)
        {
            now += (drive * draws.NormalVector(position + i)) - (decay * now);
            values[i] += density * share * Vector512.Sum(now);
        }

        states = now;
        position += values.Length;
    }
}
