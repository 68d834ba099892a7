using System.Runtime.CompilerServices;

namespace Nanowatt.Signals;

/// <summary>
/// A unit phasor at each sample of a signal, with phase 0 at time 0, by one rotation a sample.
/// It is a mutable struct: hold it in a field that is not readonly.
/// </summary>
internal struct Oscillator
{
    private readonly double stepSin;
    private readonly double stepCos;
    private double sin;
    private double cos;

    public Oscillator(double frequency, SignalInfo clock)
        : this(frequency / clock.Rate, frequency * clock.Start) { }

    /// <summary>From the turns that it makes in a sample, and those that it has made at the first.</summary>
    public Oscillator(double step, double start)
    {
        (stepSin, stepCos) = double.SinCosPi(2 * step);
        (sin, cos) = double.SinCosPi(2 * start);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (double Sin, double Cos) Next()
    {
        var now = (sin, cos);
        (sin, cos) = ((sin * stepCos) + (cos * stepSin), (cos * stepCos) - (sin * stepSin));
        return now;
    }
}
