using Nanowatt.Measurements.Linearity;
using Nanowatt.Measurements.Tones;
using Nanowatt.Results;
using Nanowatt.Signals;

namespace Nanowatt.Measurements;

/// <summary>Writes the datasheet of a capture.</summary>
public static class Analyzer
{
    /// <summary>Measures a capture of a sine, two tones or a ramp, as IEEE 1241 defines the figures.</summary>
    /// <exception cref="NanowattException">The capture holds no signal, or does not fit the options.</exception>
    public static Datasheet Analyze(Capture capture, AnalysisOptions? options = null) =>
        NanowattException.At(capture.Name, () => Measure(capture, options ?? new AnalysisOptions()));

    private static Datasheet Measure(Capture given, AnalysisOptions options)
    {
        List<string> warnings = [];
        var capture = CheckedCapture.Of(given, warnings);
        var taper = new Taper(capture.Samples.Length, options.Band(given.Rate));
        var signal = StimulusSearch.Find(capture, taper, options.Stimulus);
        if (signal.Stimulus != Stimulus.Ramp && capture.WithoutDeadEnds(signal.Tones[0], warnings) is { } live)
        {
            capture = live;
            taper = new Taper(live.Samples.Length, taper.Band);
            signal = StimulusSearch.Find(capture, taper, options.Stimulus);
        }

        if (signal.Sndr < StimulusSearch.PoorSndr && capture.Recoded() is { } recoded)
        {
            var other = StimulusSearch.Find(recoded, taper, options.Stimulus);
            if (other.Sndr > signal.Sndr + 6)
            {
                bool stated = given.LowestCode is not null;
                warnings.Add(WrongCoding(capture, recoded, stated));
                if (!stated)
                {
                    capture = recoded;
                    signal = other;
                }
            }
        }

        if (signal.Doubt is { } doubt)
        {
            warnings.Add(doubt);
        }

        warnings.AddRange(taper.IsFlat ? capture.Diagnose() : []);
        (double, double)? applied =
            options.Amplitude is { } level && capture.Range is { } range
                ? (range.Middle, range.Count / 2 * Physics.AmplitudeFromDb(level))
                : null;
        List<Finding> measured =
            signal.Stimulus == Stimulus.Ramp
                ? [Ramp(capture, applied, warnings)]
                : Tones(capture, signal.Tones, taper, options, applied, warnings);
        if (options.Power is { } watts)
        {
            measured.Add(MeritOf(measured[0], watts));
        }

        return new Datasheet(given.Name, measured, warnings)
        {
            Capture = capture.Capture,
            Subject = [Subject(given, capture)],
            Settings =
            [
                new Line("stimulus", Spelling.Words(signal.Stimulus.ToString(), '-')),
                new Line("harmonics", Invariant($"{options.Harmonics}")),
            ],
        };
    }

    private static string WrongCoding(CheckedCapture capture, CheckedCapture recoded, bool stated)
    {
        string mistake =
            capture.Min < 0 ? "offset binary that was read as signed" : "two's complement that was read as unsigned";
        string outcome = stated
            ? ", which ruins every figure. Change --coding."
            : ". They were decoded; --coding states the coding.";
        return $"the codes are {recoded.Range!.Bits}-bit {mistake}{outcome}";
    }

    private static Merit MeritOf(Finding first, double watts)
    {
        if (first is not DynamicFigures { Enob: not null, Record.Bandwidth: { } band } dynamic)
        {
            throw new NanowattException(
                "the figures of merit need one tone and the sample rate. Give --rate, or leave out --power."
            );
        }

        return new Merit(watts, dynamic.Levels.Sndr, band);
    }

    private static Line Subject(Capture given, CheckedCapture capture)
    {
        string rate = given.Rate is null ? "" : $", {Quantity.Format(given.Rate, "S/s", 6)}";
        string bits = given.Bits is null ? "" : Invariant($"{given.Bits} bits, ");
        string codes = capture.Range is null ? "" : Invariant($", {bits}codes {capture.Min:0.#} to {capture.Max:0.#}");
        return new Line("Capture", given.Name + rate + codes);
    }

    private static StaticFigures Ramp(CheckedCapture capture, (double, double)? applied, List<string> warnings)
    {
        if (!capture.IsCountable)
        {
            throw new NanowattException(
                $"a ramp test needs whole codes that span at most {CodeRange.MostCountedBits} bits. "
                    + "Save the converter's codes, or capture a sine."
            );
        }

        var figures = new StaticFigures(
            HistogramTests.Ramp(capture.Samples, capture.Min, capture.Max, applied),
            capture.Range!,
            "ramp"
        );
        if (figures.Transitions is not { WidthDeviation: < 0.15 })
        {
            warnings.Add(
                Invariant($"the ramp gives {figures.Transitions?.Hits ?? 0:0.#} samples a code, ")
                    + "which leaves DNL uncertain. Slow it down to 64 or more."
            );
        }

        if (RampOrder.StepsBack(capture.Samples, capture.Max - capture.Min) is [var first, ..] steps)
        {
            string more = steps.Count == RampOrder.MostSteps ? " or more" : "";
            warnings.Add(
                Invariant($"the codes step back against the ramp {steps.Count}{more} time(s), ")
                    + Invariant(
                        $"first from {capture.Samples[first - 1]} to {capture.Samples[first]} at sample {first}. "
                    )
                    + "The converter is not monotonic there, or the data has glitches; "
                    + "DNL and INL from a histogram show neither."
            );
        }

        return figures;
    }

    private static List<Finding> Tones(
        CheckedCapture capture,
        double[] tones,
        Taper taper,
        AnalysisOptions options,
        (double, double)? applied,
        List<string> warnings
    )
    {
        var samples = capture.Samples;
        var fit = new FitAnalysis(
            taper,
            tones,
            options.Harmonics,
            ToneSearch.Refine(samples, tones, taper, Product.Sort(tones, options.Harmonics, taper).Resolved)
        );
        var record = new ToneRecord(
            samples.Length,
            capture.Capture.Rate,
            taper.Band,
            capture.Range is null ? capture.Capture.Unit : "LSB"
        )
        {
            // A modulator's two levels are the ends of its range, not the middles of its halves.
            FullScale = capture.Capture.Bits switch
            {
                null => null,
                1 => 0.5,
                _ => capture.Range?.Count / 2,
            },
            IsQuantised = capture.IsWhole,
        };
        var dynamic = ToneMeasurement.Of(capture.Capture.Samples, record, fit, options, warnings);
        if (HistogramObstacle(capture, tones, taper, dynamic) is { } obstacle)
        {
            return [dynamic, new StaticFigures(obstacle)];
        }

        var histogram = new CodeHistogram((long)capture.Min, (long)capture.Max);
        histogram.Add(samples);
        return
        [
            dynamic,
            new StaticFigures(
                HistogramTests.Sine(samples, histogram, tones[0], fit.Fit(samples).Amplitudes[0], applied),
                capture.Range!,
                "sine"
            ),
        ];
    }

    // Why a record of tones gives no DNL and INL; null if it does.
    private static string? HistogramObstacle(
        CheckedCapture capture,
        double[] tones,
        Taper taper,
        DynamicFigures dynamic
    )
    {
        if (tones.Length > 1)
        {
            return "they need a sine or a ramp";
        }

        if (!taper.IsFlat)
        {
            return "the record is oversampled";
        }

        if (!capture.IsWhole)
        {
            string remedy = capture.Range is null ? "; for codes scaled to volts, give --bits" : "";
            return $"the samples are not whole codes{remedy}";
        }

        if (!capture.IsCountable)
        {
            return "there are too many codes to count";
        }

        return dynamic.Levels.Sndr > 6 ? null : "the record is no clear sine";
    }
}
