using Nanowatt.Results;

namespace Nanowatt.Measurements;

/// <summary>The extremes of DNL or INL, in LSB.</summary>
/// <param name="Min">The lowest value.</param>
/// <param name="Max">The highest value.</param>
public sealed record LsbRange(double Min, double Max)
{
    internal static LsbRange? In(Metrics? group) =>
        group?.Number("min_lsb") is { } min && group.Number("max_lsb") is { } max ? new(min, max) : null;
}

/// <summary>The main figures of a front end. One that could not be measured is null.</summary>
public sealed record FrontEndSummary
{
    internal FrontEndSummary(Metrics group)
    {
        Gain = group.Number("gain_db");
        LowCorner = group.Number("low_corner_hz");
        HighCorner = group.Number("high_corner_hz");
        Noise = group.Number("noise_v");
        Cmrr = group.Number("cmrr_db");
        Nef = group.Number("nef");
    }

    /// <summary>The gain in the pass band, in dB.</summary>
    public double? Gain { get; }

    /// <summary>The lower -3 dB corner, in hertz.</summary>
    public double? LowCorner { get; }

    /// <summary>The upper -3 dB corner, in hertz.</summary>
    public double? HighCorner { get; }

    /// <summary>The noise referred to the input, in volts rms over the band of the test.</summary>
    public double? Noise { get; }

    /// <summary>The common-mode rejection, in dB.</summary>
    public double? Cmrr { get; }

    /// <summary>The noise efficiency factor.</summary>
    public double? Nef { get; }
}
