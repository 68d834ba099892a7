using System.Numerics;
using Nanowatt.Measurements.Spectra;
using Nanowatt.Signals;

namespace Nanowatt.Measurements.Tones;

/// <summary>Something wrong with a record, as a warning; where it can be weighed, with its name and its share of the error's power.</summary>
internal sealed record Fault(string Warning, string Cause = "", double Share = 0);

/// <summary>Finds what is wrong with a record of tones, and says so in plain words.</summary>
internal static class ToneDiagnosis
{
    private const double LeastCycles = 5;
    private const int LeastSamples = 256;

    // In dB. Beyond this the error is the arithmetic's own.
    private const double ExactSndr = 200;

    /// <summary>The faults of a record whose noise <see cref="FitAnalysis.Whole"/> has just left in the residual.</summary>
    public static List<Fault> Of(ReadOnlySpan<double> samples, DynamicFigures figures, FitAnalysis fit)
    {
        // Shaped noise fills the waveform of an oversampled record. On the bench, the band and the coding are known to be right.
        var (record, levels) = figures;
        bool plain = record.Band is null,
            captured = record.Applied is null;
        if (plain && captured && ShapedNoise(fit, levels) is { } shaped)
        {
            return [new(shaped)];
        }

        if (levels.Sndr < 0)
        {
            string remedy =
                !captured ? "Raise --amplitude."
                : plain && record.IsQuantised && levels.NoiseAndDistortion < 4
                    ? "If this is a modulator's bit stream, give --osr or --bandwidth."
                : !plain ? "Check that the tone lies within the band, then the input, the column and the coding."
                : "Check the input, the column and the coding.";
            return
            [
                new(
                    $"there is no clear tone: the strongest holds {Quantity.Percent(levels.Signal / (levels.Signal + levels.NoiseAndDistortion), 0)} of the power, so the figures mean little. {remedy}"
                ),
            ];
        }

        string? clipping = plain ? Clipping(samples, levels) : null;
        string? aliasing =
            fit.Hidden.Count > 0 && levels.Tones[0].Frequency * record.Length >= 1
                ? $"{string.Join(", ", fit.Hidden.Select(product => product.Name).Distinct())} alias onto the tone or DC, so SNDR, THD and SFDR leave them out. Move the tone away from a simple fraction of the sample rate."
                : Repetition(record, levels);
        Fault?[] weighed =
        [
            plain ? Drift(fit.Residual, figures, fit.Fit(samples).Amplitudes[0]) : null,
            plain && clipping is null ? Glitches(fit.Residual, figures) : null,
        ];
        List<Fault> faults =
        [
            .. new[] { clipping, Shortness(figures), aliasing }.OfType<string>().Select(warning => new Fault(warning)),
            .. weighed.OfType<Fault>(),
        ];
        return
            faults.Count == 0
            && plain
            && captured
            && levels.Sndr < StimulusSearch.PoorSndr
            && (!record.IsQuantised || levels.NoiseAndDistortion > 100)
            ?
            [
                new(
                    $"the record is far from a sine, with an SNDR of {Quantity.Fixed(levels.Sndr, "dB")}. Check the input, the coding, the order of the bits, and that the top bit is not stuck."
                ),
            ]
            : faults;
    }

    private static string? ShapedNoise(FitAnalysis fit, ToneLevels levels)
    {
        var bins = fit.Taper.Spectrum.Of(fit.Residual);
        if (bins.Length < 512)
        {
            return null;
        }

        // Medians, since lines such as the higher harmonics are no shaped noise; and the floor must hold a good part of the error.
        double high = MedianSize(bins[(bins.Length / 2)..]),
            rise = high / MedianSize(bins[..(bins.Length / 32)]);
        return rise > 30 && high * bins.Length > levels.Noise / 100 && levels.Sndr < ExactSndr
            ? $"the noise rises {Quantity.Fixed(Physics.PowerToDb(rise), "dB", 0)} with frequency, as an oversampling converter's does, and all of it is counted. Give the signal band with --bandwidth or --osr."
            : null;
    }

    // A sine spends acos(1 - d/A)/π of its time within d of its peak. Far more samples than that on the outermost value is clipping.
    private static string? Clipping(ReadOnlySpan<double> samples, ToneLevels levels)
    {
        int clipped = 0;
        double peak = levels.Tones.Sum(tone => Math.Sqrt(2 * tone.Power));
        foreach (int sign in (ReadOnlySpan<int>)[1, -1])
        {
            double outer = double.NegativeInfinity,
                inner = outer;
            int count = 0;
            foreach (double sample in samples)
            {
                double value = sign * sample;
                (outer, inner, count) =
                    value > outer ? (value, outer, 1)
                    : value == outer ? (outer, inner, count + 1)
                    : (outer, Math.Max(inner, value), count);
            }

            double expected = samples.Length * Math.Acos(Math.Max(-1, 1 - (2 * (outer - inner) / peak))) / Math.PI;
            clipped +=
                count > expected + (3 * Math.Sqrt(expected)) + 3
                || (count > samples.Length / 4 && outer - inner < peak / 4 && count > expected)
                    ? count
                    : 0;
        }

        return clipped == 0
            ? null
            : Invariant(
                $"the signal clips: {clipped:N0} samples ({Quantity.Format(100.0 * clipped / samples.Length, "%", 2)}) sit on the outermost values, which spoils SNDR, THD and SFDR. Lower the amplitude, or centre it."
            );
    }

    private static string? Shortness(DynamicFigures figures)
    {
        var (record, levels) = figures;
        double cycles = levels.Tones[0].Frequency * record.Length,
            beats = (record.Length / 2.0) - (levels.Tones[^1].Frequency * record.Length);
        return cycles < 1
                ? Invariant(
                    $"the record holds only {cycles:0.##} of a cycle, so the fit absorbs distortion and the figures flatter the converter. Capture at least {LeastCycles} cycles."
                )
            : beats < 0.5
                ? "the tone lies so near to half the sample rate that the samples miss most of its phases, and its amplitude is uncertain. Move the tone, or capture more samples."
            : cycles < LeastCycles
                ? Invariant(
                    $"the record holds only {cycles:0.#} cycles. The sine fit allows for that, but slow drift and distortion are hard to tell apart; capture at least {LeastCycles}."
                )
            : 2 * record.Length * (record.Band ?? 0.5) < LeastSamples
                ? Invariant(
                    $"{record.Length:N0} samples are too few: the SNDR is uncertain by {Quantity.Fixed(figures.Uncertainty, "dB")}. Capture at least {Math.Ceiling(LeastSamples / (2 * record.Band ?? 1)):N0}."
                )
            : null;
    }

    private static string? Repetition(ToneRecord record, ToneLevels levels)
    {
        // A period that is shorter than the swing in codes leaves codes out, if the phase slips by less than an LSB in the whole record.
        double peak = Math.Sqrt(2 * levels.Signal),
            longest = record is { IsQuantised: true, Band: null } && levels.Tones.Length == 1
                ? Math.Min(record.Length / 4, 2 * peak)
                : 0;
        for (int period = 1; period <= longest; period++)
        {
            if (2 * Math.PI * peak * Sinusoid.Alias(period * levels.Tones[0].Frequency) * record.Length / period < 1)
            {
                return $"the samples repeat every {period} clocks, so the tone meets only that many levels and quantisation shows as harmonics. Choose a tone with an odd number of cycles in the record.";
            }
        }

        return null;
    }

    // Each part of the noise is fitted with the tone again. What that explains is a change of amplitude, of phase or of offset.
    private static Fault? Drift(ReadOnlySpan<double> noise, DynamicFigures figures, Complex amplitude)
    {
        var (record, levels) = figures;
        double frequency = levels.Tones[0].Frequency;
        int parts = (int)
            Math.Min(16, Math.Min(record.Length / 64, Math.Min(frequency, 0.5 - frequency) * record.Length));
        if (parts < 4 || levels.Tones.Length > 1)
        {
            return null;
        }

        int length = record.Length / parts;
        var model = new SineModel(new Taper(length, null), frequency);
        double[] gain = new double[parts],
            phase = new double[parts],
            offset = new double[parts];
        for (int part = 0; part < parts; part++)
        {
            var local = model.Fit(noise.Slice(part * length, length));
            var carrier =
                amplitude
                * Complex.FromPolarCoordinates(
                    1,
                    -2 * Math.PI * frequency * ((part * length) + ((length - record.Length) / 2.0))
                );
            var change = local.Amplitudes[0] / carrier;
            (gain[part], phase[part], offset[part]) = (change.Real, change.Imaginary, local.Offset);
        }

        (string What, double Power)[] drifts =
        [
            (
                $"the tone's amplitude drifts by {Quantity.Format(100 * (gain.Max() - gain.Min()), "%", 2)}",
                levels.Signal * Sums.Dot(gain, gain) / parts
            ),
            (
                $"the tone's phase wanders by {Quantity.Format((phase.Max() - phase.Min()) * 180 / Math.PI, "°", 2)}",
                levels.Signal * Sums.Dot(phase, phase) / parts
            ),
            (
                $"the offset drifts by {Quantity.Format(offset.Max() - offset.Min(), record.Unit, 2)}",
                Sums.Dot(offset, offset) / parts
            ),
        ];
        var (what, power) = drifts.MaxBy(drift => drift.Power);
        double share = Math.Min(1, power / levels.NoiseAndDistortion);
        return share > 0.15 && power > 6 * levels.Noise / length && levels.Sndr < ExactSndr
            ? new Fault(
                $"{what} over the record, which makes {Quantity.Percent(share, 0)} of the error. Let the source settle, lock it to the clock, or check for dropped samples.",
                "drift",
                share
            )
            : null;
    }

    private static Fault? Glitches(ReadOnlySpan<double> noise, DynamicFigures figures)
    {
        // Glitches move neither the median size of the error, nor, beyond a constant, the fit.
        const double Outlier = 10,
            MedianOfNormal = 0.6745;
        var (record, levels) = figures;
        double limit = Math.Max(
                Outlier * MedianSize(noise) / MedianOfNormal,
                record.IsQuantised ? 3 : 1e-9 * Math.Sqrt(levels.Signal)
            ),
            energy = 0;
        int count = 0,
            worst = 0;
        for (int n = 0; n < noise.Length; n++)
        {
            if (Math.Abs(noise[n]) > limit)
            {
                (count, energy, worst) = (
                    count + 1,
                    energy + (noise[n] * noise[n]),
                    Math.Abs(noise[n]) > Math.Abs(noise[worst]) ? n : worst
                );
            }
        }

        double share = Math.Min(1, energy / noise.Length / levels.NoiseAndDistortion);
        string found = Invariant(
            $"{count:N0} sample(s) are glitches, the worst {Quantity.Format(Math.Abs(noise[worst]), record.Unit)} off at sample {worst} (from 0)."
        );
        return count == 0
            ? null
            : new Fault(
                $"{found} They make {Quantity.Percent(share, 0)} of the error. Check the timing of the data lines, and the start of the record.",
                "glitches",
                share
            );
    }

    private static double MedianSize(ReadOnlySpan<double> values)
    {
        double[] sizes = new double[Math.Min(values.Length, 4096)];
        for (int i = 0; i < sizes.Length; i++)
        {
            sizes[i] = Math.Abs(values[Sums.Scattered(i, values.Length)]);
        }

        Array.Sort(sizes);
        return sizes[sizes.Length / 2];
    }
}
