using Nanowatt.Measurements.Spectra;
using Nanowatt.Measurements.Tones;

namespace Nanowatt.Measurements;

/// <summary>What a capture was made with: the kind of signal, the tones that fit it best, and the SNDR that they give.</summary>
internal sealed record FoundStimulus(Stimulus Stimulus, double[] Tones, double Sndr);

/// <summary>Tells a sine, two tones and a ramp apart, and finds the tones.</summary>
internal static class StimulusSearch
{
    /// <summary>An SNDR in dB below which a record is hardly one sine.</summary>
    public const double PoorSndr = 15;

    // A clipped triangle comes this near to a sine, in dB.
    private const double RampSndr = 32;

    public static FoundStimulus Find(CheckedCapture capture, Taper taper, Stimulus? stated)
    {
        double[] centred = new double[taper.Length];
        Sums.Weigh(capture.Samples, Sums.Of(capture.Samples) / taper.Length, [], centred);
        var one = Fit(centred, [Strongest(centred, taper)], taper, Stimulus.Sine);
        if (stated is Stimulus.Sine or Stimulus.Ramp)
        {
            return one with { Stimulus = stated.Value };
        }

        if (stated is null && taper.IsFlat && (one.Sndr < RampSndr || one.Tones[0] * taper.Length < 1) && IsRamp(capture))
        {
            return one with { Stimulus = Stimulus.Ramp };
        }

        if (stated is null && one.Sndr >= PoorSndr)
        {
            return one;
        }

        double[] rest = new double[taper.Length];
        var model = new SineModel(taper, one.Tones);
        model.Subtract(model.Fit(centred), centred, rest);
        double second = Strongest(rest, taper);
        var two = Fit(centred, [Math.Min(one.Tones[0], second), Math.Max(one.Tones[0], second)], taper, Stimulus.TwoTone);
        bool harmonic = Product.Of(1, 5).Any(product => Math.Abs(product.FrequencyAt(one.Tones) - second) * taper.Length < 0.5) && one.Sndr > 3;
        return stated is not null || (two.Sndr > Math.Max(one.Sndr, 0) + 10 && !harmonic && (two.Tones[1] - two.Tones[0]) * taper.Length > 1) ? two : one;
    }

    private static double Strongest(double[] samples, Taper taper) => ToneSearch.Strongest(samples, taper.Spectrum.Of(samples), taper, candidates: 2).Frequency;

    private static FoundStimulus Fit(double[] samples, double[] start, Taper taper, Stimulus stimulus)
    {
        double[] tones = ToneSearch.Refine(samples, start, taper, []);
        return new FoundStimulus(stimulus, tones, new FitAnalysis(taper, tones, harmonics: 1).Brief(samples).Sndr);
    }

    // A ramp moves in small steps, and between its ends its quantiles lie on a line, where those of a sine lie on a cosine.
    private static bool IsRamp(CheckedCapture capture)
    {
        const int Quantiles = 64;
        var samples = capture.Samples;
        double travel = 0;
        for (int n = 1; n < samples.Length; n++)
        {
            travel += Math.Abs(samples[n] - samples[n - 1]);
        }

        double[] sorted = samples.ToArray();
        Array.Sort(sorted);
        int first = sorted.AsSpan().IndexOfAnyExcept(capture.Min), count = sorted.AsSpan().LastIndexOfAnyExcept(capture.Max) + 1 - first;
        if (travel / samples.Length > (capture.Max - capture.Min) / 32 || count < Quantiles / 4)
        {
            return false;
        }

        double[] ranks = [.. Enumerable.Range(0, Quantiles).Select(i => first + ((i + 0.5) * count / Quantiles))], levels = Array.ConvertAll(ranks, rank => sorted[(int)rank]);
        double fromLine = Unexplained(levels, ranks), fromCosine = Unexplained(levels, Array.ConvertAll(ranks, rank => double.CosPi(rank / sorted.Length)));
        return fromLine < 0.01 && fromLine < fromCosine;
    }

    // The share of y's variance that no line in x explains.
    private static double Unexplained(double[] y, double[] x)
    {
        double[] dx = new double[x.Length], dy = new double[y.Length];
        Sums.Weigh(x, x.Average(), [], dx);
        Sums.Weigh(y, y.Average(), [], dy);
        return 1 - (Math.Pow(Sums.Dot(dx, dy), 2) / (Sums.Dot(dx, dx) * Sums.Dot(dy, dy)));
    }
}
