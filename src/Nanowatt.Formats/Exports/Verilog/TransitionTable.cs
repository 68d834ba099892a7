using Nanowatt.Signals;

namespace Nanowatt.Formats.Exports.Verilog;

/// <summary>A die's transition levels and noise, found by driving it with a slow ramp.</summary>
internal sealed class TransitionTable
{
    private const int RampLength = 1 << 22;
    private const int Halvings = 48;

    private readonly double lsb;

    public TransitionTable(LoneBlock die, CodeScale scale)
    {
        var setup = die.Parameters.Bench!;
        lsb = scale.Lsb;
        double step = lsb / Math.Clamp(RampLength >> scale.Bits, 64, 1024);
        double reach = (1.2 * setup.FullScale) + (4 * lsb);
        double Volts(int sample) => setup.Centre - reach + (sample * step);
        double[] codes = die.Convert([.. Enumerable.Range(0, (int)(2 * reach / step)).Select(Volts)]);

        // Noise moves as many samples over a level as under it, so the sorted codes are the noiseless ones.
        // They differ from the others by the noise's mean magnitude.
        double[] sorted = [.. codes];
        Array.Sort(sorted);
        double strayed = codes.Zip(sorted, (code, quiet) => Math.Abs(code - quiet)).Sum();
        Levels = new double[(1 << scale.Bits) - 1];
        Noise = Math.Sqrt(Math.PI / 2) * step * strayed / Levels.Length;
        for (int i = 0, sample = 0; i < Levels.Length; i++)
        {
            while (sample < sorted.Length && sorted[sample] <= i)
            {
                sample++;
            }

            Levels[i] = Volts(sample) - (Noise > 0 ? step / 2 : 0);
        }

        // With no noise, each level is within a step below its sample, and bisection finds it to the last digit.
        for (int halving = 1; halving <= Halvings && Noise == 0; halving++)
        {
            double back = Math.ScaleB(step, -halving);
            double[] found = die.Convert(Array.ConvertAll(Levels, level => level - back));
            for (int i = 0; i < Levels.Length; i++)
            {
                Levels[i] -= found[i] > i ? back : 0;
            }
        }
    }

    /// <summary>The least input for each code from 1 up.</summary>
    public double[] Levels { get; }

    /// <summary>Volts rms at the input.</summary>
    public double Noise { get; }

    public int CodeOf(double volts)
    {
        int code = 0;
        for (int step = (Levels.Length + 1) / 2; step > 0; step /= 2)
        {
            code += volts >= Levels[code + step - 1] ? step : 0;
        }

        return code;
    }

    /// <summary>The middle of the next code up that is not narrow; beyond the range, a step clear of its end.</summary>
    public double MiddleNear(double volts)
    {
        int code = CodeOf(volts);
        while (code > 0 && code < Levels.Length && Levels[code] - Levels[code - 1] < 0.75 * lsb)
        {
            code++;
        }

        return code == 0 ? Levels[0] - lsb
            : code == Levels.Length ? Levels[^1] + lsb
            : (Levels[code - 1] + Levels[code]) / 2;
    }
}
