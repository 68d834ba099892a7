using Nanowatt.Measurements.Spectra;
using Nanowatt.Results;
using Nanowatt.Signals;

namespace Nanowatt.Measurements.Tones;

/// <summary>The spectrum and the fit residual of a record of tones.</summary>
internal static class DynamicPlots
{
    private const int MostPoints = 16_000;

    /// <param name="figures">What was measured.</param>
    /// <param name="samples">The record.</param>
    /// <param name="window">The window of the classical method; null if the figures are from the fit.</param>
    public static IEnumerable<Plot> Of(DynamicFigures figures, ReadOnlyMemory<double> samples, Window? window)
    {
        var (record, levels) = figures;
        double[] tones = Array.ConvertAll(levels.Tones, tone => tone.Frequency);
        double[] residual = new double[record.Length];
        var taper = new Taper(record.Length, record.Band);
        yield return Spectrum(figures, samples.Span, taper, window);

        var model = new SineModel(taper, tones);
        model.Subtract(model.Fit(samples.Span), samples.Span, residual);
        var trace = new PeakTrace(MostPoints);
        for (int n = 0; n < residual.Length; n++)
        {
            trace.Add(n / (record.Rate ?? 1), residual[n]);
        }

        var error = new Axis("Output less the fitted sine", record.Unit);
        yield return new Plot(
            "Fit residual",
            record.Rate is null ? new Axis("Sample", "") : new Axis("Time", "s"),
            error,
            [trace.ToSeries("residual")]
        );
        if (record.Band is null)
        {
            int count = Math.Min(record.Length, MostPoints / 4);
            int[] shown = [.. Enumerable.Range(0, count).Select(i => Sums.Scattered(i, record.Length))];
            yield return new Plot(
                "Fit residual against the input",
                new Axis("Fitted sine", record.Unit),
                error,
                [
                    new Series(
                        "residual",
                        [.. shown.Select(n => samples.Span[n] - residual[n])],
                        [.. shown.Select(n => residual[n])],
                        SeriesStyle.Points
                    ),
                ]
            );
        }
    }

    // With no window, the spectrum is that of what the fit leaves, with each fitted sinusoid put back as a line: the
    // spectrum of a coherent record.
    private static Plot Spectrum(DynamicFigures figures, ReadOnlySpan<double> samples, Taper taper, Window? window)
    {
        var (record, levels) = figures;
        Tone[] lines = [.. levels.Tones, .. levels.Products.Select(line => line.Tone)];
        var spectrum = window is { } classical ? new PowerSpectrum(record.Length, classical) : taper.Spectrum;
        double[] rest = samples.ToArray();
        if (window is null)
        {
            var model = new SineModel(taper, Array.ConvertAll(lines, line => line.Frequency));
            model.Subtract(model.Fit(rest), rest, rest);
        }

        var bins = spectrum.Of(rest, window is null ? 0 : Sums.Of(rest) / rest.Length);
        foreach (var line in window is null ? lines : [])
        {
            bins[spectrum.BinOf(line.Frequency)] += line.Power / spectrum.NoiseBins;
        }

        double floor = levels.NoiseAndDistortion / record.Length / 1000;
        double rate = record.Rate ?? 1;
        double Level(double power) => record.Dbfs(Math.Max(power, floor)) ?? levels.Dbc(Math.Max(power, floor));
        var trace = new PeakTrace(MostPoints);
        for (int k = 1; k < bins.Length; k++)
        {
            trace.Add(rate * k / spectrum.Size, Level(bins[k] * spectrum.NoiseBins));
        }

        Series Marks(string name, IReadOnlyList<Tone> marked, IEnumerable<string> labels) =>
            new(
                name,
                [.. marked.Select(tone => tone.Frequency * rate)],
                [.. marked.Select(tone => Level(tone.Power))],
                SeriesStyle.Points
            )
            {
                Labels = [.. labels],
            };
        var frequency = record.Rate is null
            ? new Axis("Frequency over sample rate", "", Logarithmic: record.Band < 0.1)
            : new Axis("Frequency", "Hz", Logarithmic: record.Band < 0.1);
        return new Plot(
            "Spectrum",
            frequency,
            new Axis("Level", record.FullScale is null ? "dBc" : "dBFS"),
            [
                trace.ToSeries("spectrum"),
                Marks("signal", levels.Tones, levels.Tones.Select(_ => "tone")),
                Marks("distortion", lines[levels.Tones.Length..], levels.Products.Select(line => line.Product.Name)),
                Marks("largest other spur", [levels.Spur], ["spur"]),
            ]
        )
        {
            Events = record.Band is { } band ? [new Annotation(band * rate, 0, "band edge")] : [],
        };
    }
}
