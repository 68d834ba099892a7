using System.Runtime.CompilerServices;
using Nanowatt.Chains;
using Nanowatt.Signals;

namespace Nanowatt.Blocks.FrontEnds.AcCoupled;

/// <summary>The circuit's two node equations, solved as one second-order section. Eq. 3.1 to 3.3 are its limits for a large gain.</summary>
internal sealed class AcAmplifier : Block
{
    // The cascode's current sources add as much noise as the input pair.
    private const double ExcessNoise = 2;

    private readonly BlockContext context;
    private readonly Chunk output;
    private readonly NoiseStream noise;
    private readonly double sigma;
    private readonly double swing;
    private Biquad response;
    private double level;
    private long clipped;

    public AcAmplifier(AcAmplifierParameters amplifier, BlockContext context)
    {
        (this.context, swing, noise) = (context, amplifier.Supply / 2, context.Random.Fork("noise"));
        output = new Chunk(context.Input.Scaled(-amplifier.Gain, "V") with { Offset = 0 });
        response = Response(amplifier, context.Input.Rate);

        // The pair's shot noise, 4kT·n/gm at its gate, is referred to the input through the capacitive divider.
        double density = ExcessNoise * 4 * Physics.KT * AcAmplifierParameters.SlopeFactor / amplifier.Transconductance;
        sigma = context.Ideal ? 0 : Math.Sqrt(density * context.Input.Rate / 2) * (1 + (1 / amplifier.Gain));
        context.Energy("ota").Draw(amplifier.Supply * amplifier.BiasCurrent);
    }

    public override SignalInfo Output => output.Info;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Chunk Process(Chunk input)
    {
        Span<double> source = input[0], volts = output.Begin(input.Length)[0];
        if (output.Position == 0 && source.Length > 0)
        {
            // C1 starts charged to the first sample.
            level = source[0];
        }

        source.CopyTo(volts);
        noise.AddNormal(output.Position, sigma, volts);
        var section = response;
        for (int i = 0; i < volts.Length; i++)
        {
            double linear = section.Step(volts[i] - level);
            volts[i] = double.ClampNative(linear, -swing, swing);
            clipped += volts[i] != linear ? 1 : 0;
        }

        response = section;
        if (input.IsLast)
        {
            context.WarnOfClipping(clipped, output.Position + output.Length);
        }

        return output;
    }

    // With Y = s·C2 + 1/Req:  H = -s·C1·(gm - Y) / ((s·CL + go + Y)·(s·C1 + Y) + Y·(gm - Y)), and s = k·(1 - z⁻¹)/(1 + z⁻¹).
    private static Biquad Response(AcAmplifierParameters amplifier, double rate)
    {
        double c1 = amplifier.InputCapacitance, c2 = amplifier.FeedbackCapacitance, load = amplifier.LoadCapacitance, k = 2 * rate;
        double gm = amplifier.Transconductance, g = 1 / amplifier.FeedbackResistance, go = gm / Physics.AmplitudeFromDb(amplifier.OpenLoopGain);
        double n2 = c1 * c2 * k * k, n1 = -c1 * (gm - g) * k;
        double d2 = ((load * (c1 + c2)) + (c1 * c2)) * k * k, d1 = ((g * (load + c1)) + (go * (c1 + c2)) + (gm * c2)) * k, d0 = g * (gm + go);
        double scale = 1 / (d2 + d1 + d0);
        return new Biquad((n2 + n1) * scale, -2 * n2 * scale, (n2 - n1) * scale, 2 * (d0 - d2) * scale, (d2 - d1 + d0) * scale);
    }
}
