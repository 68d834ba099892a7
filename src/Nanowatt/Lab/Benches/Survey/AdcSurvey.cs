using Nanowatt.Measurements.Tones;

namespace Nanowatt.Benches.Survey;

/// <summary>
/// The state of the art, from B. Murmann's ADC Performance Survey. A converter can be run slower for the same energy
/// a sample, so the rivals at a rate are all chips that are at least as fast.
/// </summary>
internal static class AdcSurvey
{
    private const StringSplitOptions Tidy = StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries;

    public static IReadOnlyList<PublishedChip> Chips =>
        field ??= [.. SurveyData.Chips.Split(';', Tidy).Select(PublishedChip.Parse)];

    /// <summary>The least joules a conversion step of any rival at a Nyquist rate.</summary>
    public static double BestWalden(double rate) => Rivals(rate).Min(chip => chip.Walden);

    /// <summary>The highest Schreier figure of any rival at a Nyquist rate, in dB.</summary>
    public static double BestSchreier(double rate) => Rivals(rate).Max(chip => chip.Schreier);

    /// <summary>
    /// The joules a Nyquist sample below which a converter has a better Walden or Schreier figure than every rival.
    /// The first rules at low resolution, and the second where thermal noise does. No chip lies below it.
    /// </summary>
    public static double BestEnergy(double rate, double sndr) =>
        Math.Max(
            BestWalden(rate) * Math.Pow(2, ToneLevels.Bits(sndr)),
            Math.Pow(10, (sndr - BestSchreier(rate)) / 10) / 2
        );

    // Beyond the fastest chip, that one is the only rival.
    private static IEnumerable<PublishedChip> Rivals(double rate)
    {
        double least = Math.Min(rate, Chips.Max(chip => chip.Rate));
        return Chips.Where(chip => chip.Rate >= least);
    }
}
