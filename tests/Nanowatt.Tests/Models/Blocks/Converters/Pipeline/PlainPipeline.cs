using Nanowatt.Blocks.Converters.Pipeline;
using Nanowatt.Signals;

namespace Nanowatt.Tests.Models.Blocks.Converters.Pipeline;

/// <summary>
/// The pipeline one conversion at a time, in double precision, switch by switch. It takes lists with a value for every
/// stage, known capacitor errors, amplifiers that settle fully, and the noise that the block named "dut" meets on die
/// 1.
/// </summary>
internal sealed class PlainPipeline(PipelineParameters design)
{
    private readonly double[] residues = new double[design.Stages.Count];
    private readonly NoiseStream random = new NoiseStream(1).Fork("dut");
    private long conversion;

    /// <summary>
    /// The codes from 0 of the stages and the flash. PN and SN are given for each dithered stage, as -1 or +1 and 0 or
    /// 1.
    /// </summary>
    public int[] Convert(double volts, (int Pn, int Half)[] dither)
    {
        int[] codes = new int[residues.Length + 1];
        double input = volts / design.Reference;
        for (int stage = 0; stage < residues.Length; stage++)
        {
            int gain = Gain(stage);
            int steps = stage < dither.Length ? 2 : 1;
            int top = steps * (gain - 1);
            int code = Math.Clamp((int)Math.Floor((steps * gain * input) + 0.5), -top, top);
            bool second = design.SharedAmplifiers && stage > 0 && stage % 2 == 0;
            bool first = design.SharedAmplifiers && stage % 2 == 1 && stage + 1 < residues.Length;
            double dcGain = Math.Pow(10, design.AmplifierGain[second ? stage - 1 : stage] / 20);
            double remembered = 0;
            if (!design.Csii && (first || second))
            {
                remembered = second ? input : residues[stage + 1];
            }

            double noisy =
                input
                + (
                    Math.Pow(10, design.Noise[stage] / 20)
                    / Math.Sqrt(2)
                    * random.Fork(stage).Fork("noise").Normal(conversion)
                );

            var halves = Halves(design.CapacitorErrors, stage);
            double charge =
                ((1 + halves.Sum(pair => pair.Sum())) * noisy)
                - Level(halves, code, stage < dither.Length ? dither[stage] : null)
                + (design.ParasiticRatio * remembered / dcGain);
            double output = charge / (1 + ((gain + design.ParasiticRatio) / dcGain));
            input = residues[stage] = output - (design.Distortion[stage] * Math.Pow(output, 3));
            codes[stage] = code + top;
        }

        int levels = 1 << design.FlashBits;
        codes[^1] = Math.Clamp((int)Math.Floor((input + 1) / 2 * levels), 0, levels - 1);
        conversion++;
        return codes;
    }

    /// <summary>The output code that the design's saved coefficients make of those codes.</summary>
    public int Correct(int[] codes, (int Pn, int Half)[] dither)
    {
        double value = (((2.0 * codes[^1]) + 1) / (1 << design.FlashBits)) - 1;
        for (int stage = residues.Length - 1; stage >= 0; stage--)
        {
            var halves = Halves(design.Coefficients, stage);
            int code = codes[stage] - ((stage < dither.Length ? 2 : 1) * halves.Length);
            value =
                (value + Level(halves, code, stage < dither.Length ? dither[stage] : null))
                / (Gain(stage) * halves.Average(pair => pair.Sum()));
        }

        return Math.Clamp((int)Math.Floor((value + 1) / 2 * (1 << design.Bits)), 0, (1 << design.Bits) - 1);
    }

    // Table 2-1 of the thesis.
    private static double Level(double[][] halves, int code, (int Pn, int Half)? dither)
    {
        int size = Math.Abs(code);
        int sign = code < 0 ? -1 : 1;
        int whole = dither is null ? size : size / 2;
        double below = halves.Take(whole).Sum(pair => pair.Sum());
        if (dither is not var (pn, half) || whole == halves.Length)
        {
            return sign * below;
        }

        if (size % 2 == 1)
        {
            return sign * (below + (pn * sign < 0 ? halves[whole].Sum() : 0));
        }

        return (sign * below) - (pn * halves[whole][half]);
    }

    private int Gain(int stage) => 1 << (int)design.Stages[stage];

    private double[][] Halves(IReadOnlyList<double> errors, int stage)
    {
        int capacitors = Gain(stage) - 1;
        int first = Enumerable.Range(0, stage).Sum(before => 2 * (Gain(before) - 1));
        double Error(int index) => stage < design.CalibratedStages ? errors[first + index] : 0;
        return
        [
            .. Enumerable
                .Range(0, capacitors)
                .Select(i =>
                    new[]
                    {
                        (1 + Error(i) + (Error(capacitors + i) / 2)) / 2,
                        (1 + Error(i) - (Error(capacitors + i) / 2)) / 2,
                    }
                ),
        ];
    }
}
