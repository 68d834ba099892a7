using System.Numerics;
using System.Numerics.Tensors;
using Nanowatt.Chains;
using Nanowatt.Results;
using Nanowatt.Signals;

namespace Nanowatt.Blocks.FrontEnds.Envelope;

/// <summary>
/// Measures a detector with steady tones for its gain and linearity, and with a modulated one for its corner.
/// </summary>
internal sealed class EnvelopeBench(EnvelopeParameters detector, IBenchRig rig)
{
    /// <summary>The test tone as a share of the clock: near a tenth, but not in step with it.</summary>
    public const double Carrier = 0.10137;

    private const int Levels = 10;
    private const double MostCycles = 2e7;

    private readonly double peak = detector.Supply / 2;
    private readonly double settling = 10 * detector.TimeConstant;

    // Long enough for ten time constants, a thousand clock cycles and a score of outputs.
    private readonly double stretch = Math.Max(
        10 * detector.TimeConstant,
        Math.Max(1000 / detector.Clock, 20 / detector.OutputRate)
    );

    public IEnumerable<Finding> Findings()
    {
        if (20 * (settling + stretch) * detector.Clock > MostCycles)
        {
            rig.Warn(
                "its output is too slow beside its clock to be measured. "
                    + "Lower hold_capacitance or the clock, or raise sample_rate."
            );
            return [];
        }

        var whole = rig.Drive(stretch, Tone(Carrier, 0, _ => peak)).Findings;
        return rig.Wants(EnvelopeFinding.JsonKey) ? [.. whole, Measure()] : whole;
    }

    private EnvelopeFinding Measure()
    {
        double[] amplitudes = [.. Enumerable.Range(1, Levels).Select(level => peak * level / Levels)];
        double[][] outputs = [.. amplitudes.Select(amplitude => Settled(stretch, Tone(Carrier, 0, _ => amplitude)))];
        double[] means = [.. outputs.Select(output => output.Average())];
        double gain =
            TensorPrimitives.Dot<double>(means, amplitudes) / TensorPrimitives.SumOfSquares<double>(amplitudes);
        double error = Math.Sqrt(
            amplitudes.Zip(means, (amplitude, mean) => Math.Pow(mean - (gain * amplitude), 2)).Average()
        );

        // In step with the clock the gain depends on the phase. It is least when a sample falls just after each zero
        // crossing.
        double inStep = Settled(stretch, Tone(0.1, 0.02, _ => peak)).Average() / peak;
        double ripple = TensorPrimitives.StdDev<double>(outputs[^1]);
        return new EnvelopeFinding(gain, inStep, error, ripple, Corner(gain), amplitudes, means);
    }

    // The filter is of first order, so its loss at one frequency near the corner gives the corner.
    private double Corner(double gain)
    {
        double frequency = Math.Min(
            1 / (Math.Tau * detector.TimeConstant),
            Math.Min(0.31 * detector.OutputRate, 0.01 * detector.Clock)
        );
        if (Math.Tau * detector.TimeConstant * frequency < 0.5)
        {
            // The output is too slow to carry a modulation near the corner, and a small loss far below it says little.
            return double.NaN;
        }

        var modulated = Tone(Carrier, 0, time => peak * (2 + Math.Sin(Math.Tau * frequency * time)) / 3);
        double[] output = Settled(Math.Max(stretch, 20 / frequency), modulated);
        double mean = output.Average();
        var line = Complex.Zero;
        for (int i = 0; i < output.Length; i++)
        {
            // A Hann window keeps out the mean and the carrier's ripple.
            double weight = 4 * Math.Pow(double.SinPi((i + 0.5) / output.Length), 2) / output.Length;
            line += Complex.FromPolarCoordinates(
                weight * (output[i] - mean),
                Math.Tau * frequency * i / detector.OutputRate
            );
        }

        double response = line.Magnitude / (gain * peak / 3);
        return frequency / Math.Sqrt((1 / (response * response)) - 1);
    }

    private double[] Settled(double seconds, SampleGenerator stimulus)
    {
        int skipped = (int)Math.Ceiling(settling * detector.OutputRate);
        return rig.Drive(settling + seconds, stimulus).Output[0][skipped..].ToArray();
    }

    private SampleGenerator Tone(double carrier, double phase, Func<double, double> amplitude) =>
        (first, samples) =>
        {
            for (int i = 0; i < samples.Length; i++)
            {
                samples[i] =
                    amplitude((first + i) / detector.Clock) * Math.Sin((Math.Tau * carrier * (first + i)) + phase);
            }
        };
}
