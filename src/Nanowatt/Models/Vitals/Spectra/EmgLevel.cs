using Nanowatt.Chains;
using Nanowatt.Parameters;
using Nanowatt.Results;
using Nanowatt.Signals;
using Nanowatt.Sources;

namespace Nanowatt.Vitals.Spectra;

[BlockType(
    "emg-level",
    BlockRole.Detector,
    "A muscle's effort as the EMG's rms voltage, and its fatigue as the median frequency. "
        + "It passes its input on unchanged."
)]
internal sealed record EmgLevelParameters : BlockParameters
{
    private const double Resolution = 5;

    [Parameter("The lower edge of the band; below it lies movement.", Unit = "Hz", Max = 1e4)]
    public double From { get; init; } = 20;

    [Parameter("The upper edge of the band.", Unit = "Hz", Min = 1, Max = 1e5)]
    public double To { get; init; } = 500;

    public override bool TakesManyChannels => true;

    internal override SourceParameters UsualSource => new EmgSource();

    public override string? Conflict() => From >= To ? "the band is empty. Set `to` above `from`." : null;

    public override Block Build(BlockContext context)
    {
        double top = Math.Min(To, context.Input.Rate / 2);
        return new SpectrumMeter(context, Resolution, spectrum => new EmgFinding(spectrum, From, top));
    }
}

internal sealed record EmgFinding(MeanSpectrum? Spectrum, double From, double To) : Finding
{
    public override string Key => "emg";

    public override bool IsClinical => true;

    public override Line Headline => new("EMG", $"{Quantity.Format(Rms, "V")} rms");

    private double Rms => Math.Sqrt(Spectrum?.Power(From, To) ?? double.NaN);

    public override void Write(Metrics group) =>
        group.Set("rms_v", Rms).Set("median_frequency_hz", Spectrum?.Median(From, To));

    public override IEnumerable<Line> Describe()
    {
        string band = $"from {Quantity.Format(From, "Hz")} to {Quantity.Format(To, "Hz")}";
        string median = Quantity.Format(Spectrum?.Median(From, To), "Hz");
        return [Headline with { Text = $"{Headline.Text} {band}, median frequency {median}" }];
    }

    public override IEnumerable<Plot> Plots() => Spectrum is null ? [] : [Spectrum.Plot("EMG spectrum", 2 * To)];
}
