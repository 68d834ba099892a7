using Nanowatt.Signals;

namespace Nanowatt.Measurements.Tones;

/// <summary>
/// The powers in a record of one or two tones, in the square of the record's unit, and their ratios as IEEE 1241
/// defines them.
/// </summary>
internal sealed record ToneLevels(Tone[] Tones, double NoiseAndDistortion)
{
    /// <summary>All that is neither tone, DC nor product; NaN if it was not told apart.</summary>
    public double Noise { get; init; } = double.NaN;

    public IReadOnlyList<(Product Product, Tone Tone)> Products { get; init; } = [];

    /// <summary>The strongest sinusoid within the noise.</summary>
    public Tone Spur { get; init; }

    public double Signal => Tones.Length == 1 ? Tones[0].Power : Tones[0].Power + Tones[1].Power;

    /// <summary>The power that levels in dBc refer to: that of the stronger tone.</summary>
    public double Carrier => Math.Max(Tones[0].Power, Tones[^1].Power);

    public double Distortion => Products.Sum(product => product.Tone.Power);

    /// <summary>
    /// It stays that of the plain sine fit when the tones' powers are refined together with their products.
    /// </summary>
    public double Sndr { get; } =
        Physics.PowerToDb((Tones[0].Power + (Tones.Length == 1 ? 0 : Tones[1].Power)) / NoiseAndDistortion);

    public double Snr => Physics.PowerToDb(Signal / Noise);

    public double Thd => Physics.PowerToDb(Distortion / Signal);

    public double Sfdr => -Dbc(Largest.Tone.Power);

    /// <summary>The strongest of the products and the spur.</summary>
    public (string Name, Tone Tone) Largest =>
        Products
            .Select(product => (product.Product.Name, product.Tone))
            .Append((Name: "a spur", Tone: Spur))
            .MaxBy(line => line.Tone.Power);

    /// <summary>The bits of an ideal quantiser that has this SNDR on a full-scale sine.</summary>
    public static double Bits(double sndr) => (sndr - Physics.PowerToDb(1.5)) / Physics.PowerToDb(4);

    public double Dbc(double power) => Physics.PowerToDb(power / Carrier);

    /// <summary>
    /// The stronger of the two intermodulation products of an order that lie nearest to the tones, in dBc.
    /// </summary>
    public double? Imd(int order) =>
        Products
            .Where(line =>
                !line.Product.IsHarmonic
                && line.Product.Order == order
                && (order == 2 || line.Product.First * line.Product.Second < 0)
            )
            .Max(line => (double?)Dbc(line.Tone.Power));
}
