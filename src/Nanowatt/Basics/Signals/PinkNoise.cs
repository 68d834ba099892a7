using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Nanowatt.Signals;

/// <summary>
/// 1/f noise as the sum of sixteen relaxation processes, whose corners are evenly spaced in log frequency as the traps
/// in a gate oxide are. Each carries the power that the spectrum has around its corner, and starts in its steady state.
/// </summary>
internal sealed class PinkNoise
{
    private readonly NoiseStream draws;
    private readonly Vector512<float> decay;
    private readonly Vector512<float> drive;
    private Vector512<float> states;
    private long position;

    /// <param name="random">The draws.</param>
    /// <param name="rate">The spectrum holds up to about a quarter of this.</param>
    /// <param name="lowest">Hertz, below which it is flat.</param>
    /// <param name="density">A spectrum that falls only about as 1/f, in V²/Hz; null for 1/f itself.</param>
    public PinkNoise(NoiseStream random, double rate, double lowest, Func<double, double>? density = null)
    {
        double highest = rate / 2;
        double span = Math.Log(highest / Math.Min(lowest, highest / 100)) / NoiseStream.Lanes;
        draws = random;
        states = random.Fork("start").NormalVector(0);
        for (int lane = 0; lane < NoiseStream.Lanes; lane++)
        {
            double corner = highest * Math.Exp(-span * (lane + 0.5));
            double kept = Math.Exp(-2 * Math.PI * corner / rate);
            double rms = Math.Sqrt(density is null ? span : span * corner * density(corner));
            decay = decay.WithElement(lane, (float)(1 - kept));
            drive = drive.WithElement(lane, (float)(rms * Math.Sqrt(1 - (kept * kept))));
            states = states.WithElement(lane, (float)(rms * states[lane]));
        }
    }

    /// <summary>Adds the next samples, times a gain: for plain 1/f, the density per √Hz at 1 Hz.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(double gain, Span<double> values)
    {
        var now = states;
        for (int i = 0; i < values.Length; i++)
        {
            now += (drive * draws.NormalVector(position + i)) - (decay * now);
            values[i] += gain * Vector512.Sum(now);
        }

        states = now;
        position += values.Length;
    }
}
