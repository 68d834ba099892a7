using Nanowatt.Blocks.FrontEnds.Measured;
using Nanowatt.Chains;
using Nanowatt.Measurements.Response;
using Nanowatt.Signals;
using Nanowatt.Sources;

namespace Nanowatt.Silicon;

/// <summary>A chain whose front end has a measured response and noise spectrum.</summary>
internal static class FrontEndModel
{
    public static Chain Of(string file, MeasuredResponse measured, double? power, List<string> warnings)
    {
        static double[] Rounded(IEnumerable<double> values) => [.. values.Select(value => Quantity.Round(value, 6))];

        if (measured.Noise.Count == 0)
        {
            warnings.Add("there is no noise spectrum, so the model is noiseless. Give one with --noise.");
        }

        if (power is null)
        {
            warnings.Add("the power is unknown, so the model draws none. Give --power.");
        }

        if (measured.LowCorner is null && measured.Frequencies[0] > 0.05)
        {
            string lowest = Quantity.Format(measured.Frequencies[0], "Hz");
            warnings.Add(
                $"the response shows no high-pass above {lowest}, so the model passes DC. If it has one, sweep lower."
            );
        }

        var amplifier = new MeasuredAmplifierParameters
        {
            Frequencies = Rounded(measured.Frequencies),
            Gains = Rounded(measured.Gains),
            Phases = Rounded(measured.Phases),
            NoiseFrequencies = Rounded(measured.NoiseFrequencies),
            Noise = Rounded(measured.Noise),
            Power = Math.Min(power ?? 0, 100),
        };
        return new Chain(Path.GetFileNameWithoutExtension(file), new EcgSource(), [new ChainBlock("afe", amplifier)])
        {
            Description = $"The front end measured in {Path.GetFileName(file)}.",
        };
    }
}
