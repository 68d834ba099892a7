using System.Runtime.CompilerServices;
using Nanowatt.Signals;

namespace Nanowatt.Blocks.Converters.Sar;

/// <summary>
/// What the sampling switch does to a sample: it trails the input, opens early or late, and leaves channel charge
/// behind.
/// </summary>
/// <param name="parameters">The converter.</param>
/// <param name="curve">The switch's errors; null for none.</param>
internal sealed class SamplingSwitch(SarParameters parameters, TrackingCurve? curve)
{
    // Each side's voltage before it tracks, from the middle of its range.
    private double plus;
    private double minus;

    public bool NeedsSlope => parameters.Jitter > 0 || curve is { Lags: true };

    /// <summary>
    /// A channel's samples as they are held: the input itself if the switch is ideal, else <paramref name="scratch"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<double> Hold(Chunk input, int channel, NoiseStream jitter, Span<double> scratch)
    {
        ReadOnlySpan<double> volts = input[channel];
        if (parameters.Jitter > 0)
        {
            scratch.Clear();
            jitter.AddNormal(input.Position, parameters.Jitter, scratch);
            var slopes = input.SlopeOf(channel);
            for (int i = 0; i < volts.Length; i++)
            {
                scratch[i] = volts[i] + (scratch[i] * slopes[i]);
            }

            volts = scratch;
        }

        if (curve is null)
        {
            return volts;
        }

        // A hold capacitor of one channel keeps its last sample. Any other starts from the middle of the range.
        double kept = parameters.HoldCapacitance is not null && input.Channels == 1 ? 1 : 0;
        Track(curve, volts, curve.Lags ? input.SlopeOf(channel) : default, kept, scratch);
        return scratch;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Side(TrackingCurve curve, double swing, double slope, double kept, ref double before)
    {
        var (memory, lag, pedestal) = curve.At(swing);
        double tracked = swing + ((before - swing) * memory) - (slope * lag);
        before = kept * tracked;
        return tracked - pedestal;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Track(
        TrackingCurve curve,
        ReadOnlySpan<double> volts,
        ReadOnlySpan<double> slopes,
        double kept,
        Span<double> held
    )
    {
        double centre = parameters.Centre;
        bool differential = parameters.Arrays == 2;
        for (int i = 0; i < volts.Length; i++)
        {
            double swing = volts[i] - centre;
            double slope = slopes.IsEmpty ? 0 : slopes[i];
            double sample = differential
                ? Side(curve, swing / 2, slope / 2, kept, ref plus)
                    - Side(curve, -swing / 2, -slope / 2, kept, ref minus)
                : Side(curve, swing, slope, kept, ref plus);
            held[i] = centre + sample;
        }
    }
}
