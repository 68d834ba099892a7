using Nanowatt.Results;
using Nanowatt.Signals;

namespace Nanowatt.Measurements.Response;

/// <summary>The datasheet of an amplifier. What was not measured, or is infinite, is null.</summary>
/// <param name="Response">Its small-signal response.</param>
/// <param name="NoiseFrom">The lower edge of the band of its noise, in hertz.</param>
/// <param name="NoiseTo">The upper edge.</param>
internal sealed record FrontEndFigures(StepResponse Response, double NoiseFrom, double NoiseTo) : Finding
{
    public const string JsonKey = "front_end";

    /// <summary>Hertz: the mains, against which the common mode is rejected.</summary>
    public const double CommonModeFrequency = 50;

    public override string Key => JsonKey;

    /// <summary>The output's noise with the input at rest.</summary>
    public NoiseSpectrum? OutputNoise { get; init; }

    public double? Cmrr { get; init; }

    public double? InputImpedance { get; init; }

    /// <summary>The largest DC input that leaves the test tone as it is, in volts.</summary>
    public double? OffsetTolerance { get; init; }

    public double? Thd { get; init; }

    /// <summary>The test tone's frequency in hertz, and its peak at the input in volts.</summary>
    public (double Frequency, double Peak) Tone { get; init; }

    /// <summary>One channel's power in watts.</summary>
    public double? Power { get; init; }

    public double? Supply { get; init; }

    public double GainDb => Physics.AmplitudeToDb(Response.Gain);

    /// <summary>Volts rms at the input: the output's noise in the band over the gain in the pass band.</summary>
    public double? Noise => OutputNoise?.Rms(NoiseFrom, NoiseTo) / Response.Gain;

    public double? Current => Power / Supply;

    /// <summary>The thermal energy at the temperature of the test.</summary>
    public required double KT { get; init; }

    /// <summary>The noise efficiency factor of Steyaert and Sansen, over the noise bandwidth.</summary>
    public double? Nef =>
        Current > 0 && Noise > 0
            ? Noise
                * Math.Sqrt(
                    2 * Current.Value / (Math.PI * KT / Physics.ElectronCharge * 4 * KT * NoiseBandwidth!.Value)
                )
            : null;

    public override Line Headline =>
        new("Gain", $"{Quantity.Fixed(GainDb, "dB")} {Band}, with {Quantity.Format(Noise, "V")} rms of noise");

    public IReadOnlyList<Line> Highlights =>
        [
            new("Gain", Quantity.Fixed(GainDb, "dB")),
            new("Input noise", Quantity.Format(Noise, "V")),
            new("NEF", Quantity.Fixed(Nef, "")),
        ];

    // The part of the band that the amplifier passes. A lower corner takes away noise and signal alike.
    // Each gain is a pass over the step response, so it is found once, and only beside a measured noise.
    private double? NoiseBandwidth => field ??= OutputNoise is null ? null : (NoiseTo - NoiseFrom) * MeanSquareGain();

    private double? Density => Noise / Math.Sqrt(NoiseBandwidth ?? double.NaN);

    private string Band
    {
        get
        {
            string low = Response.LowCorner is null ? "DC" : Quantity.Format(Response.LowCorner, "Hz");
            string high = Response.HighCorner is null
                ? $"beyond {Quantity.Format(Response.Frequencies[^1], "Hz")}"
                : Quantity.Format(Response.HighCorner, "Hz", 4);
            return $"from {low} to {high}";
        }
    }

    public override void Write(Metrics group) =>
        group
            .Set("gain_db", GainDb)
            .Set("low_corner_hz", Response.LowCorner)
            .Set("high_corner_hz", Response.HighCorner)
            .Set("noise_v", Noise)
            .Set("noise_from_hz", NoiseFrom)
            .Set("noise_to_hz", NoiseTo)
            .Set("noise_density_v_per_root_hz", Density)
            .Set("cmrr_db", Cmrr)
            .Set("input_impedance_ohm", InputImpedance)
            .Set("offset_tolerance_v", OffsetTolerance)
            .Set("tone_hz", Tone.Frequency)
            .Set("thd_db", Thd)
            .Set("power_w", Power)
            .Set("supply_current_a", Current)
            .Set("nef", Nef);

    public override IEnumerable<Line> Describe()
    {
        yield return new Line("Gain", $"{Quantity.Fixed(GainDb, "dB", 2)}, within 3 dB {Band}");

        string band = $"from {Quantity.Format(NoiseFrom, "Hz")} to {Quantity.Format(NoiseTo, "Hz")}";
        string density = Quantity.Format(Density, "V/√Hz");
        yield return new Line("Input noise", $"{Quantity.Format(Noise, "V")} rms {band} ({density})");

        string rejection = Cmrr is null
            ? "the common mode does not reach the output"
            : $"{Quantity.Fixed(Cmrr, "dB")} at {Quantity.Format(CommonModeFrequency, "Hz")}";
        yield return new Line("CMRR", rejection);

        string tone = Quantity.Format(Tone.Frequency, "Hz");
        string impedance = InputImpedance is null ? "infinite" : $"{Quantity.Format(InputImpedance, "Ω")} at {tone}";
        yield return new Line("Input impedance", impedance);
        if (OffsetTolerance is not null)
        {
            yield return new Line("Offset tolerance", $"±{Quantity.Format(OffsetTolerance, "V")}");
        }

        string thd = Thd is null ? "none" : $"THD {Quantity.Fixed(Thd, "dB")}";
        yield return new Line("Distortion", $"{thd} with {Quantity.Format(Tone.Peak, "V")} peak at {tone}");
        if (Power > 0)
        {
            string draw = $"{Quantity.Format(Current, "A")} at {Quantity.Format(Supply, "V")}";
            string efficiency = Supply is null ? "" : $", {draw}; NEF {Quantity.Fixed(Nef, "")}";
            yield return new Line("Each channel", Quantity.Format(Power, "W") + efficiency);
        }
    }

    public override IEnumerable<Plot> Plots()
    {
        var frequency = new Axis("Frequency", "Hz", Logarithmic: true);
        double lowest = (Response.LowCorner ?? Response.HighCorner / 100 ?? 1) / 30;
        double highest = Response.Frequencies[^1];
        double[] grid = [.. Enumerable.Range(0, 121).Select(i => lowest * Math.Pow(highest / lowest, i / 120.0))];
        double[] corners = [.. new[] { Response.LowCorner, Response.HighCorner }.OfType<double>()];
        double Decibels(double hertz) => Physics.AmplitudeToDb(Response.GainAt(hertz));
        yield return new Plot(
            "Frequency response",
            frequency,
            new Axis("Gain", "dB"),
            [
                new Series("gain", grid, Array.ConvertAll(grid, Decibels)),
                new Series("corners", corners, Array.ConvertAll(corners, Decibels), SeriesStyle.Points)
                {
                    Labels = Array.ConvertAll(corners, corner => Quantity.Format(corner, "Hz")),
                },
            ]
        );
        if (Noise > 0)
        {
            var densities = OutputNoise!.Densities().Where(point => point.Frequency <= highest).ToList();
            double[] referred = [.. densities.Select(point => point.Density / Response.GainAt(point.Frequency))];
            var axis = new Axis("Density", "V/√Hz", Logarithmic: true)
            {
                View = (referred.Min() / 3, referred.Max() * 3),
            };
            yield return new Plot(
                "Input-referred noise",
                frequency,
                axis,
                [new Series("noise", [.. densities.Select(point => point.Frequency)], referred)]
            );
        }
    }

    // Over the band of the noise, as a share of the highest gain's square.
    private double MeanSquareGain()
    {
        const int Points = 1000;
        var frequencies = Enumerable.Range(0, Points).Select(i => double.Lerp(NoiseFrom, NoiseTo, (i + 0.5) / Points));
        return frequencies.Average(frequency => Math.Pow(Response.GainAt(frequency) / Response.Gain, 2));
    }
}
