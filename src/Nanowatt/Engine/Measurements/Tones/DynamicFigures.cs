using Nanowatt.Results;
using Nanowatt.Signals;

namespace Nanowatt.Measurements.Tones;

/// <summary>The dynamic half of a datasheet. Its keys stand at the top level.</summary>
internal sealed record DynamicFigures(ToneRecord Record, ToneLevels Levels) : Finding
{
    // In dBc. A product below this is the arithmetic's, as the even harmonics of a symmetric quantiser are.
    private const double RoundOff = -250;

    /// <summary>The keys that need only signal against all the rest.</summary>
    public static readonly IReadOnlySet<string> BriefKeys = new HashSet<string> { "tone_hz", "sndr_db", "enob" };

    /// <summary>The keys that need the noise, the products and the spur told apart.</summary>
    public static readonly IReadOnlySet<string> WholeKeys = new HashSet<string>
    {
        "snr_db",
        "sfdr_db",
        "thd_db",
        "enob_full_scale",
        "sndr_uncertainty_db",
        "amplitude_dbfs",
        "noise_density_dbfs_per_hz",
        "bandwidth_hz",
        "cycles",
        "samples",
        "spur_hz",
        "limit",
        "harmonics",
        "imd",
    };

    public override string Key => "";

    /// <summary>How it was measured, in a few words.</summary>
    public string Method { get; init; } = "sine fit";

    /// <summary>The SNDR by the other method: a windowed spectrum for a fit, and the fit for a windowed spectrum. Null where that cannot be had.</summary>
    public double? CrossCheck { get; init; }

    /// <summary>The fault that makes most of the error; null if none does.</summary>
    public Fault? Dominant { get; init; }

    public IEnumerable<Plot> Drawings { get; init; } = [];

    /// <summary>Undefined for two tones, whose crest factor is not a sine's.</summary>
    public double? Enob => Levels.Tones.Length == 1 ? ToneLevels.Bits(Levels.Sndr) : null;

    /// <summary>Two standard deviations of the SNDR from record to record, in dB. Only its noise varies, and a taper leaves 18/35 of the bins independent.</summary>
    public double Uncertainty =>
        20
        / Math.Log(10)
        * Math.Sqrt(1 - Math.Pow(1 - (Levels.Noise / Levels.NoiseAndDistortion), 2))
        / Math.Sqrt(Record.Length * (Record.Band * 18 / 35 ?? 0.5));

    public override Line Headline =>
        new("SNDR", Quantity.Fixed(Levels.Sndr, "dB") + (Enob is null ? "" : $" ({Quantity.Fixed(Enob, "bits", 2)})"));

    /// <summary>The largest part of the error, and its share of the error's power.</summary>
    public (string Cause, double Share) Limit
    {
        get
        {
            double spur = Levels.Spur.Power > NoisePeak ? Math.Min(Levels.Spur.Power, Levels.Noise) : 0;
            double quantisation = Record is { IsQuantised: true, Band: null }
                ? Math.Min(1.0 / 12, Levels.Noise - spur)
                : 0;
            string product =
                Levels.Products.Count == 0 ? "" : Levels.Products.MaxBy(line => line.Tone.Power).Product.Name;
            (string Cause, double Power)[] parts =
            [
                (
                    Record.Unit == "LSB" && quantisation == 0 ? "noise and quantisation" : "noise",
                    Levels.Noise - spur - quantisation
                ),
                ("quantisation", quantisation),
                ($"distortion, chiefly {product}", Levels.Distortion),
                ($"a spur at {Record.Frequency(Levels.Spur.Frequency)}", spur),
            ];
            var (cause, power) = parts.MaxBy(part => part.Power);
            return Dominant is { } fault
                ? (fault.Cause, fault.Share)
                : (cause, Math.Min(1, power / Levels.NoiseAndDistortion));
        }
    }

    // The highest of n bins of white noise is about ln n times their mean. A spur must stand well above that.
    private double NoisePeak => 2.5 * Math.Log(Bins) * Levels.Noise / Bins;

    private double Bins => Record.Length * (Record.Band ?? 0.5);

    private double? NoiseDensity => Record.Bandwidth is { } band ? Record.Dbfs(Levels.Noise / band) : null;

    private double? EnobAtFullScale =>
        -Record.Dbfs(Levels.NoiseAndDistortion) is { } sndr ? ToneLevels.Bits(sndr) : null;

    public override void Write(Metrics group)
    {
        group
            .Set("tone_hz", Record.Applied ?? Levels.Tones[0].Frequency * Record.Rate)
            .Set("sndr_db", Levels.Sndr)
            .Set("enob", Enob);
        if (double.IsNaN(Levels.Noise))
        {
            return;
        }

        double[] tones = Array.ConvertAll(Levels.Tones, tone => tone.Frequency);
        group
            .Set("snr_db", Levels.Snr)
            .Set("sfdr_db", Levels.Sfdr)
            .Set("thd_db", Levels.Thd)
            .Set("enob_full_scale", EnobAtFullScale)
            .Set("sndr_uncertainty_db", Uncertainty)
            .Set("cross_check_sndr_db", CrossCheck)
            .Set("amplitude_dbfs", Record.Dbfs(Levels.Carrier))
            .Set("noise_density_dbfs_per_hz", NoiseDensity)
            .Set("bandwidth_hz", Record.Bandwidth)
            .Set("cycles", tones[0] * Record.Length)
            .Set("samples", Record.Length)
            .Set("spur_hz", Levels.Largest.Tone.Frequency * Record.Rate)
            .Set("limit", Limit.Cause)
            .Set(
                "harmonics",
                Levels.Products.Select(line =>
                    new Metrics()
                        .Set("name", line.Product.Name)
                        .Set("order", line.Product.Order)
                        .Set("frequency_hz", line.Tone.Frequency * Record.Rate)
                        .Set("cycles", line.Tone.Frequency * Record.Length)
                        .Set("level_dbc", Levels.Dbc(line.Tone.Power))
                        .Set("aliased", line.Product.Unfolded(tones) > 0.5)
                )
            );
        if (tones.Length == 2)
        {
            group
                .Group("imd")
                .Set("second_tone_hz", tones[1] * Record.Rate)
                .Set("imd2_dbc", Levels.Imd(2))
                .Set("imd3_dbc", Levels.Imd(3));
        }
    }

    public override IEnumerable<Line> Describe()
    {
        double[] tones = Array.ConvertAll(Levels.Tones, tone => tone.Frequency);
        string level = Record.Dbfs(Levels.Carrier) is { } dbfs
            ? Quantity.Fixed(dbfs, "dBFS", 2)
            : $"{Quantity.Format(Math.Sqrt(2 * Levels.Carrier), Record.Unit, 4)} peak";
        string alias =
            Record.Applied > Record.Rate / 2 ? $"{Quantity.Format(Record.Applied, "Hz", 5)}, aliased to " : "";
        yield return new Line(
            tones.Length == 1 ? "Tone" : "Tones",
            Invariant(
                $"{alias}{string.Join(" and ", tones.Select(Record.Frequency))}, {level}; {tones[0] * Record.Length:0.##} cycles in {Record.Length:N0} samples"
            )
        );
        if (Record.Band is { } band)
        {
            yield return new Line(
                "Band",
                Invariant($"0 to {Record.Frequency(band)}, oversampled {0.5 / band:0.#} times")
            );
        }

        string check = CrossCheck is null ? "" : $"; cross-check {Quantity.Fixed(CrossCheck, "dB", 2)}";
        yield return new Line(
            "SNDR",
            $"{Quantity.Fixed(Levels.Sndr, "", 2)} ± {Quantity.Fixed(Uncertainty, "dB", 2)} ({Method}{check})"
        );
        if (Enob is not null)
        {
            yield return new Line(
                "ENOB",
                Quantity.Fixed(Enob, "bits", 2)
                    + (
                        Math.Abs(EnobAtFullScale - Enob ?? 0) > 0.05
                            ? $"; {Quantity.Fixed(EnobAtFullScale, "", 2)} referred to full scale"
                            : ""
                    )
            );
        }

        yield return new Line(
            "SNR",
            Quantity.Fixed(Levels.Snr, "dB", 2)
                + (NoiseDensity is null ? "" : $"; noise density {Quantity.Fixed(NoiseDensity, "dBFS/Hz")}")
        );
        var (name, largest) = Levels.Largest;
        yield return new Line(
            "SFDR",
            $"{Quantity.Fixed(Levels.Sfdr, "dB", 2)}, set by "
                + (
                    largest.Power > NoisePeak
                        ? $"{name} at {Record.Frequency(largest.Frequency)}"
                        : "the noise floor; a longer record would look deeper"
                )
        );
        var strongest = Levels
            .Products.Where(line => Levels.Dbc(line.Tone.Power) > RoundOff)
            .OrderByDescending(line => line.Tone.Power)
            .Take(4)
            .OrderBy(line => line.Product.Order)
            .Select(line =>
                $"{line.Product.Name} {Quantity.Fixed(Levels.Dbc(line.Tone.Power), "dBc")}{(line.Product.Unfolded(tones) > 0.5 ? " (aliased)" : "")}"
            );
        yield return new Line(
            "THD",
            Levels.Products.Count == 0
                ? "n/a: no harmonic can be measured in the band"
                : $"{Quantity.Fixed(Levels.Thd, "dB", 2)}: {string.Join(", ", strongest)}"
        );
        if (tones.Length == 2)
        {
            yield return new Line(
                "IMD",
                $"second order {Quantity.Fixed(Levels.Imd(2), "dBc")}, third order {Quantity.Fixed(Levels.Imd(3), "dBc")}"
            );
        }

        yield return new Line("Limited by", $"{Limit.Cause} ({Quantity.Percent(Limit.Share, 0)} of the error)");
    }

    public override IEnumerable<Plot> Plots() => Drawings;
}
