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
            (capture, taper) = (live, new Taper(live.Samples.Length, taper.Band));
            signal = StimulusSearch.Find(capture, taper, options.Stimulus);
        }

        if (
            signal.Sndr < StimulusSearch.PoorSndr
            && capture.Recoded() is { } recoded
            && StimulusSearch.Find(recoded, taper, options.Stimulus) is var other
            && other.Sndr > signal.Sndr + 6
        )
        {
            string mistake =
                capture.Min < 0
                    ? "offset binary that was read as signed"
                    : "two's complement that was read as unsigned";
            warnings.Add(
                $"the codes are {recoded.Range!.Bits}-bit {mistake}"
                    + (
                        given.LowestCode is null
                            ? ". They were decoded; --coding states the coding."
                            : ", which ruins every figure. Change --coding."
                    )
            );
            (capture, signal) = given.LowestCode is null ? (recoded, other) : (capture, signal);
        }

        warnings.AddRange(signal.Doubt is { } doubt ? [doubt] : []);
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
            measured.Add(
                measured[0] is DynamicFigures { Enob: not null, Record.Bandwidth: { } band } dynamic
                    ? new Merit(watts, dynamic.Levels.Sndr, band)
                    : throw new NanowattException(
                        "the figures of merit need one tone and the sample rate. Give --rate, or leave out --power."
                    )
            );
        }

        string codes = capture.Range is null
            ? ""
            : Invariant(
                $", {(given.Bits is null ? "" : $"{given.Bits} bits, ")}codes {capture.Min:0.#} to {capture.Max:0.#}"
            );
        return new Datasheet(given.Name, measured, warnings)
        {
            Capture = capture.Capture,
            Subject =
            [
                new Line(
                    "Capture",
                    $"{given.Name}{(given.Rate is null ? "" : $", {Quantity.Format(given.Rate, "S/s", 6)}")}{codes}"
                ),
            ],
            Settings =
            [
                new Line("stimulus", Spelling.Words(signal.Stimulus.ToString(), '-')),
                new Line("harmonics", Invariant($"{options.Harmonics}")),
            ],
        };
    }

    private static StaticFigures Ramp(CheckedCapture capture, (double, double)? applied, List<string> warnings)
    {
        if (!capture.IsCountable)
        {
            throw new NanowattException(
                $"a ramp test needs whole codes that span at most {CodeRange.MostCountedBits} bits. Save the converter's codes, or capture a sine."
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
                Invariant(
                    $"the ramp gives {figures.Transitions?.Hits ?? 0:0.#} samples a code, which leaves DNL uncertain. Slow it down to 64 or more."
                )
            );
        }

        if (RampOrder.StepsBack(capture.Samples, capture.Max - capture.Min) is [var first, ..] steps)
        {
            warnings.Add(
                Invariant(
                    $"the codes step back against the ramp {steps.Count}{(steps.Count == RampOrder.MostSteps ? " or more" : "")} time(s), first from {capture.Samples[first - 1]} to {capture.Samples[first]} at sample {first}. "
                )
                    + "The converter is not monotonic there, or the data has glitches; DNL and INL from a histogram show neither."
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
        string? obstacle =
            tones.Length > 1 ? "they need a sine or a ramp"
            : !taper.IsFlat ? "the record is oversampled"
            : !capture.IsWhole
                ? $"the samples are not whole codes{(capture.Range is null ? "; for codes scaled to volts, give --bits" : "")}"
            : !capture.IsCountable ? "there are too many codes to count"
            : !(dynamic.Levels.Sndr > 6) ? "the record is no clear sine"
            : null;
        if (obstacle is not null)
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
}
