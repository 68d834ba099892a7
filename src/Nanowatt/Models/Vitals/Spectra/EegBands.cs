using Nanowatt.Chains;
using Nanowatt.Parameters;
using Nanowatt.Results;
using Nanowatt.Signals;
using Nanowatt.Sources;

namespace Nanowatt.Vitals.Spectra;

[BlockType(
    "eeg-bands",
    BlockRole.Detector,
    "The EEG's rms voltage in the delta to gamma bands, over all channels. It passes its input on unchanged."
)]
internal sealed record EegBandsParameters : BlockParameters
{
    [Parameter("The spectrum's bins are this far apart, or down to half of it.", Unit = "Hz", Min = 0.01, Max = 2)]
    public double Resolution { get; init; } = 0.25;

    public override bool TakesManyChannels => true;

    internal override SourceParameters UsualSource => new EegSource();

    public override Block Build(BlockContext context) =>
        new SpectrumMeter(context, Resolution, spectrum => new EegFinding(spectrum, context.Input.Rate / 2));
}

internal sealed record EegFinding(MeanSpectrum? Spectrum, double Nyquist) : Finding
{
    private static readonly (string Name, double From, double To)[] Bands =
    [
        ("delta", 0.5, 4),
        ("theta", 4, 8),
        ("alpha", 8, 13),
        ("beta", 13, 30),
        ("gamma", 30, 45),
    ];

    public override string Key => "eeg";

    public override bool IsClinical => true;

    public override Line Headline => new("EEG", Strongest is { } band ? $"mostly {band}" : "n/a");

    private (string Name, double Rms)[] Levels => [.. Bands.Select(band => (band.Name, Rms(band.From, band.To)))];

    private string? Strongest => Levels.MaxBy(band => band.Rms) is { Rms: > 0 } strongest ? strongest.Name : null;

    public override void Write(Metrics group)
    {
        foreach (var (name, rms) in Levels)
        {
            group.Set($"{name}_v", rms);
        }

        group.Set("strongest", Strongest);
    }

    public override IEnumerable<Line> Describe()
    {
        var levels = Levels.Select(band => $"{band.Name} {Quantity.Format(band.Rms, "V")}");
        return [Headline with { Text = $"{Headline.Text} ({string.Join(", ", levels)} rms)" }];
    }

    public override IEnumerable<Plot> Plots() => Spectrum is null ? [] : [Spectrum.Plot("EEG spectrum", 70)];

    private double Rms(double from, double to) =>
        to > Nyquist ? double.NaN : Math.Sqrt(Spectrum?.Power(from, to) ?? double.NaN);
}
