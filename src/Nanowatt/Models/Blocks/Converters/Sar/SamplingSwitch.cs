using System.Runtime.CompilerServices;
using Nanowatt.Signals;

namespace Nanowatt.Blocks.Converters.Sar;

/// <summary>
/// What the sampling switch does to a sample: it opens early or late, and leaves channel charge behind.
/// </summary>
internal sealed class SamplingSwitch(SarParameters parameters, double holdCapacitance)
{
    // An NMOS of a 0.18 µm process: threshold at zero bias, body-effect coefficient in √V, and twice the Fermi
    // potential.
    private const double Threshold = 0.45;
    private const double BodyEffect = 0.45;
    private const double SurfacePotential = 0.85;

    private readonly double injection =
        parameters.SwitchCapacitance / (2 * holdCapacitance) * (parameters.DummySwitch ? parameters.DummyMismatch : 1);
    private readonly double gate = parameters.AnalogSupply;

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

        if (injection == 0)
        {
            return volts;
        }

        double middle = parameters.Reference / 2;
        double centre = parameters.Centre;
        bool differential = parameters.Arrays == 2;
        for (int i = 0; i < volts.Length; i++)
        {
            double swing = volts[i] - centre;
            scratch[i] =
                volts[i]
                - (
                    injection
                    * (
                        differential
                            ? Overdrive(middle + (swing / 2)) - Overdrive(middle - (swing / 2))
                            : Overdrive(middle + swing)
                    )
                );
        }

        return scratch;
    }

    // The channel holds C·(Vgs - Vth), and the body effect makes Vth a curved function of the input.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Overdrive(double source) =>
        Math.Max(
            0,
            gate
                - source
                - Threshold
                - (BodyEffect * (Math.Sqrt(SurfacePotential + Math.Max(0, source)) - Math.Sqrt(SurfacePotential)))
        );
}
