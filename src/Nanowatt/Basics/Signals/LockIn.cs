using System.Numerics;
using System.Runtime.CompilerServices;

namespace Nanowatt.Signals;

/// <summary>
/// Measures one frequency of a signal under a Hann window, sample by sample. At 0 Hz it gives the mean.
/// </summary>
internal sealed class LockIn
{
    private readonly double scale;
    private Oscillator carrier;
    private Oscillator window;
    private double inPhase;
    private double quadrature;
    private double weights;
    private long left;

    /// <summary>Give it every sample of the signal from the first, whether a window is open or not.</summary>
    public LockIn(double frequency, SignalInfo clock)
    {
        carrier = new Oscillator(frequency, clock);
        scale = frequency > 0 ? 2 : 1;
    }

    /// <summary>The peak and phase in the latest window; NaN if it has had no sample.</summary>
    public Complex Phasor => new(scale * inPhase / weights, -scale * quadrature / weights);

    /// <summary>Starts a window with the next sample.</summary>
    public LockIn Open(long samples)
    {
        inPhase = 0;
        quadrature = 0;
        weights = 0;
        left = samples;
        window = new Oscillator(1.0 / samples, 0.5 / samples);
        return this;
    }

    /// <summary>Takes a sample, and says whether it was the window's last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Add(double value)
    {
        var (sin, cos) = carrier.Next();
        if (left <= 0)
        {
            return false;
        }

        double weight = 1 - window.Next().Cos;
        inPhase += weight * value * cos;
        quadrature += weight * value * sin;
        weights += weight;
        left--;
        return left == 0;
    }
}
