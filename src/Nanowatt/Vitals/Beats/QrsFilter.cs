using Nanowatt.Signals;

namespace Nanowatt.Vitals.Beats;

/// <summary>Finds the peaks of the ECG's energy in the band of the QRS complex.</summary>
internal sealed class QrsFilter(SignalInfo input, BeatTracker tracker)
{
    public const double LeastRate = 120;

    private const double Delay = 0.04;

    private Biquad band = Biquad.BandPass(14, input.Rate, 1);
    private Biquad smooth = Biquad.LowPass(6, input.Rate);
    private double origin = double.NaN;
    private double previous;
    private bool rising;
    private long position;

    public double Operations => 11 * position;

    public void Process(ReadOnlySpan<double> samples, bool last)
    {
        foreach (double sample in samples)
        {
            origin = double.IsNaN(origin) ? sample : origin;
            double level = smooth.Step(Math.Abs(band.Step(sample - origin)));
            if (rising && (level < previous || (last && samples.Length == 1)) && previous > 1e-100)
            {
                tracker.Add(input.TimeOf(position) - Delay, previous);
            }

            (rising, previous) = (level > previous, level);
            position++;
        }
    }
}
