using System.Runtime.CompilerServices;
using Nanowatt.Chains;
using Nanowatt.Circuits;
using Nanowatt.Signals;

namespace Nanowatt.Blocks.FrontEnds.AcCoupled;

/// <summary>
/// The circuit's two node equations, solved as one second-order section. Eq. 3.1 to 3.3 are its limits for a large
/// gain.
/// </summary>
internal sealed class AcAmplifier : Block
{
    // The cascode's current sources add as much noise as the input pair.
    private const double ExcessNoise = 2;

    private readonly BlockContext context;
    private readonly Chunk output;
    private readonly NoiseStream noise;
    private readonly double sigma;
    private readonly double swing;
    private readonly SampleQueue waiting = new();
    private readonly int opening;
    private Biquad response;
    private double level;
    private long clipped;

    public AcAmplifier(AcAmplifierParameters amplifier, BlockContext context)
    {
        this.context = context;
        swing = amplifier.Supply / 2;
        noise = context.Random.Fork("noise");
        ;
        output = new Chunk(context.Input.Scaled(-amplifier.Gain, "V") with { Offset = 0 });
        response = Response(amplifier, context.Input.Rate);
        opening = context.Run.Recording is null
            ? 1
            : (int)Math.Clamp(context.Input.Rate / amplifier.LowCorner, 1, 1 << 16);

        // The pair's shot noise, 4kT·n/gm at its gate, is referred to the input through the capacitive divider.
        double density = ExcessNoise * 4 * Physics.KT * WeakInversion.SlopeFactor / amplifier.Transconductance;
        sigma = context.Ideal ? 0 : Math.Sqrt(density * context.Input.Rate / 2) * (1 + (1 / amplifier.Gain));
        context.Energy("ota").Draw(amplifier.Supply * amplifier.BiasCurrent);
    }

    public override SignalInfo Output => output.Info;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Chunk Process(Chunk input)
    {
        waiting.Append(input[0]);
        if (waiting.First == 0 && waiting.Count > 0)
        {
            // The circuit was on before the recording began, so C1 starts charged to the mean of the first samples. On
            // the bench it starts at rest.
            if (waiting.Count < opening && !input.IsLast)
            {
                return output.Begin();
            }

            var first = waiting.Held[..Math.Min(opening, waiting.Count)];
            foreach (double sample in first)
            {
                level += sample / first.Length;
            }
        }

        var volts = output.Begin(waiting.Count)[0];
        waiting.Held.CopyTo(volts);
        waiting.DropBefore(waiting.End);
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

    // With Y = s·C2 + 1/Req:  H = -s·C1·(gm - Y) / ((s·CL + go + Y)·(s·C1 + Y) + Y·(gm - Y)), and s = k·(1 - z⁻¹)/(1 +
    // z⁻¹).
    private static Biquad Response(AcAmplifierParameters amplifier, double rate)
    {
        double c1 = amplifier.InputCapacitance;
        double c2 = amplifier.FeedbackCapacitance;
        double load = amplifier.LoadCapacitance;
        double k = 2 * rate;
        double gm = amplifier.Transconductance;
        double g = 1 / amplifier.FeedbackResistance;
        double go = gm / Physics.AmplitudeFromDb(amplifier.OpenLoopGain);
        double n2 = c1 * c2 * k * k;
        double n1 = -c1 * (gm - g) * k;
        double d2 = ((load * (c1 + c2)) + (c1 * c2)) * k * k;
        double d1 = ((g * (load + c1)) + (go * (c1 + c2)) + (gm * c2)) * k;
        double d0 = g * (gm + go);
        double scale = 1 / (d2 + d1 + d0);
        return new Biquad(
            (n2 + n1) * scale,
            -2 * n2 * scale,
            (n2 - n1) * scale,
            2 * (d0 - d2) * scale,
            (d2 - d1 + d0) * scale
        );
    }
}
