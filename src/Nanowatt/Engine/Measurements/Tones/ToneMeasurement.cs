using Nanowatt.Measurements.Spectra;
using Nanowatt.Signals;

namespace Nanowatt.Measurements.Tones;

/// <summary>The whole dynamic test of one record: the figures by the chosen method, checked by the other, with plots and a diagnosis.</summary>
internal static class ToneMeasurement
{
    private const Window Checking = Window.BlackmanHarris7;

    public static DynamicFigures Of(
        ReadOnlyMemory<double> record,
        ToneRecord facts,
        FitAnalysis fit,
        AnalysisOptions options,
        List<string> warnings
    )
    {
        var samples = record.Span;
        var fitted = new DynamicFigures(facts, fit.Whole(samples));
        double[] tones = Array.ConvertAll(fitted.Levels.Tones, tone => tone.Frequency);
        var faults = ToneDiagnosis.Of(samples, fitted, fit);
        warnings.AddRange(faults.Select(fault => fault.Warning));

        Window? window = options.Window ?? (options.SideBins is null ? null : Window.BlackmanHarris);
        DynamicFigures figures;
        if (window is { } chosen)
        {
            int side = options.SideBins ?? chosen.MainLobe();
            var levels = new WindowedAnalysis(
                new PowerSpectrum(facts.Length, chosen, padded: false),
                side,
                fit.Harmonics,
                facts.Band
            ).Measure(samples, tones);
            figures = new DynamicFigures(facts, levels)
            {
                Method = Invariant($"{Spelling.Words(chosen.ToString(), '-')} window, {side} side bins"),
                CrossCheck = fitted.Levels.Sndr,
            };
        }
        else
        {
            figures = fitted with
            {
                Dominant = faults.Find(fault => fault.Share > 0.5),
                CrossCheck = SpectrumSndr(samples, fitted, tones, fit.Harmonics),
            };
        }

        // The window leaves about a quarter of the samples independent, which doubles the spread.
        if (
            Math.Abs(figures.Levels.Sndr - figures.CrossCheck ?? 0) > 1 + (3 * fitted.Uncertainty)
            && (window is not null || faults.Count == 0)
        )
        {
            string both =
                $"{Quantity.Fixed(figures.Levels.Sndr, "dB")} of SNDR, but {(window is null ? "a windowed spectrum" : "the sine fit")} gives {Quantity.Fixed(figures.CrossCheck, "dB")}";
            warnings.Add(
                window is null
                    ? $"the sine fit gives {both}. The error lies close to the tone or to DC, or is uneven in time: look at the residual in a --report."
                    : $"this window gives {both}. The window leaks, or its side bins hide an error. Leave out --window and --side-bins."
            );
        }

        return figures with
        {
            Drawings = DynamicPlots.Of(figures, record, window),
        };
    }

    // Null where the window would hide something: a lobe that overlaps DC, a tone or its mirror image, or an error below the side lobes.
    private static double? SpectrumSndr(
        ReadOnlySpan<double> samples,
        DynamicFigures fitted,
        double[] tones,
        int harmonics
    )
    {
        var (facts, levels) = fitted;
        double lobe = (2.0 * Checking.MainLobe() + 1) / facts.Length;
        double[] owned = [0, .. tones];
        bool crowded =
            tones[0] < lobe
            || (facts.Band ?? 0.5) - tones[^1] < lobe
            || (tones.Length == 2 && tones[1] - tones[0] < lobe)
            || (facts.Band ?? 0.5) < 10 * lobe
            || levels.Products.Any(line => owned.Any(frequency => Math.Abs(line.Tone.Frequency - frequency) < lobe));
        return crowded || !(levels.Sndr < 140)
            ? null
            : new WindowedAnalysis(
                new PowerSpectrum(facts.Length, Checking),
                Checking.MainLobe(),
                harmonics,
                facts.Band
            )
                .Measure(samples, tones, Sums.Of(samples) / samples.Length)
                .Sndr;
    }
}
