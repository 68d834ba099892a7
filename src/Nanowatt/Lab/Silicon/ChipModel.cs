using Nanowatt.Blocks.Converters.Measured;
using Nanowatt.Chains;
using Nanowatt.Measurements;
using Nanowatt.Measurements.Linearity;
using Nanowatt.Measurements.Tones;
using Nanowatt.Signals;
using Nanowatt.Sources;

namespace Nanowatt.Silicon;

/// <summary>A chain whose converter has the transition levels and the noise that a capture showed.</summary>
internal static class ChipModel
{
    private const int MostLevels = 1 << 16;
    private const int TrialSamples = 1 << 16;

    public static Chain Of(Datasheet sheet, double? power, List<string> warnings)
    {
        var dynamic = sheet.Find<DynamicFigures>();
        var transfer = sheet.Transfer;
        var capture = sheet.Capture!;
        if (
            (transfer?.Bits ?? capture.Bits) is not (<= 32 and { } bits)
            || (transfer is null && dynamic is not { Record.Band: null, Levels.Tones.Length: 1 })
        )
        {
            throw new NanowattException(
                "--save-model",
                "a model needs a converter's codes, of one sine or a ramp, measured up to half the rate. "
                    + "If these are such codes, give --bits."
            );
        }

        var converter = new MeasuredParameters
        {
            Bits = bits,
            Power = Math.Min(power ?? 0, 100),
            Noise = transfer?.NoiseLsb ?? 0,
            Transitions = Thinned(transfer?.Levels ?? [], MostLevels),
        };
        if (capture.Rate is >= 0.01 and <= 1e12)
        {
            converter = converter with { SampleRate = Quantity.Round(capture.Rate.Value, 9) };
        }
        else
        {
            string rate = Quantity.Format(converter.SampleRate, "S/s");
            warnings.Add($"the sample rate is unknown, so the model runs at {rate}. Give --rate.");
        }

        if (dynamic is not null)
        {
            double[] samples = capture.Samples.ToArray();
            double middle =
                ((samples.Min() + samples.Max()) / 2)
                - CodeRange.Holding(samples.Min(), samples.Max(), bits, capture.LowestCode).Lowest
                + 0.5;
            converter = Matched(
                converter,
                transfer?.Levels ?? [],
                sheet.Find<StaticFigures>()?.Transitions?.LevelDeviation ?? 0,
                middle,
                dynamic.Levels,
                warnings
            );
        }

        return new Chain(
            Path.GetFileNameWithoutExtension(sheet.Name),
            new SineSource(),
            [new ChainBlock("adc", converter with { Noise = Quantity.Round(converter.Noise, 4) })]
        )
        {
            Description =
                $"The converter measured in {Path.GetFileName(sheet.Name)}. "
                + "A capture does not show its range: set it here.",
        };
    }

    // The noise is what the levels leave unexplained of the capture's error, so it takes in jitter and sparkle too.
    private static MeasuredParameters Matched(
        MeasuredParameters converter,
        double[] levels,
        double levelDeviation,
        double middle,
        ToneLevels measured,
        List<string> warnings
    )
    {
        double peak = Math.Sqrt(2 * measured.Signal);
        double target = measured.NoiseAndDistortion / measured.Signal;
        double[] sine = [.. Enumerable.Range(0, TrialSamples).Select(n => double.CosPi((n + 0.5) / TrialSamples))];
        double[] draws = new NoiseStream(1).Normals(TrialSamples);

        // Noise and distortion as a share of the signal, when the capture's sine is converted again.
        double Error(double noise)
        {
            double[] steps = converter.Levels;
            double[] codes =
            [
                .. sine.Select(
                    (value, n) =>
                        MeasuredConverter.Code(
                            middle + (peak * value) + (noise * draws[n]),
                            steps,
                            Math.ScaleB(1, converter.Bits)
                        )
                ),
            ];
            double mean = codes.Average();
            double gain = 2 * codes.Select((code, n) => (code - mean) * sine[n]).Average();
            return codes.Select((code, n) => Math.Pow(code - mean - (gain * sine[n]), 2)).Average() / (gain * gain / 2);
        }

        // With few samples to a code, the levels hold some of the noise as false DNL. Averaging neighbours takes it out
        // again.
        bool IsRough() =>
            levelDeviation * levelDeviation * converter.Transitions.Count / levels.Length
            > 0.03 * measured.NoiseAndDistortion;
        while (converter.Transitions.Count > 8 && Error(IsRough() ? 0.8 * converter.Noise : 0) > 1.02 * target)
        {
            converter = converter with { Transitions = Thinned(levels, converter.Transitions.Count / 2) };
        }

        if (converter.Transitions.Count < levels.Length)
        {
            warnings.Add(
                Invariant($"the model holds {converter.Transitions.Count:N0} averaged levels of {levels.Length:N0}, ")
                    + "so it has the chip's INL but not its DNL. That takes a longer capture, of 16 bits at most."
            );
        }

        double low = 0;
        double high = 2 * Math.Sqrt(measured.NoiseAndDistortion);
        for (int round = 0; round < 12; round++)
        {
            double noise = (low + high) / 2;
            (low, high) = Error(noise) < target ? (noise, high) : (low, noise);
        }

        double miss = Physics.PowerToDb(Error(low) / target);
        if (!(Math.Abs(miss) < 0.5))
        {
            warnings.Add(
                $"the model's SNDR is {Quantity.Fixed(measured.Sndr - miss, "dB")}, "
                    + $"not the capture's {Quantity.Fixed(measured.Sndr, "dB")}: "
                    + "fixed levels and noise do not describe this chip well."
            );
        }

        return converter with
        {
            Noise = low,
        };
    }

    // At most so many levels, evenly spread, each the mean of those around it.
    private static double[] Thinned(double[] levels, int most)
    {
        int count = Math.Min(most, levels.Length);
        double stride = count < 2 ? 1 : (levels.Length - 1.0) / (count - 1);
        return
        [
            .. Enumerable
                .Range(0, count)
                .Select(index =>
                {
                    double place = index * stride;
                    int nearest = (int)Math.Round(place);
                    int reach = Math.Min((int)(stride / 2), Math.Min(nearest, levels.Length - 1 - nearest));
                    return Math.Round(levels[(nearest - reach)..(nearest + reach + 1)].Average() + place - nearest, 3);
                })
                .Order(),
        ];
    }
}
