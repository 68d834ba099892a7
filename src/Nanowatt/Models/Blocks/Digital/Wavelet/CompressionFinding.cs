using Nanowatt.Results;
using Nanowatt.Signals;

namespace Nanowatt.Blocks.Digital.Wavelet;

/// <summary>
/// The size of a compressed stream against that of its codes, and how many of them came back changed.
/// </summary>
internal sealed record CompressionFinding(long Samples, double RawBits, double Bits, long Changed) : Finding
{
    public override string Key => "compression";

    public override Line Headline => new("Compression", $"{Quantity.Fixed(RawBits / Bits, "", 2)} to 1");

    public override void Write(Metrics group) =>
        group.Set("ratio", RawBits / Bits).Set("bits_per_sample", Bits / Samples).Set("lossless", Changed == 0);

    public override IEnumerable<Line> Describe()
    {
        string kind = Changed == 0 ? "lossless" : "lossy";
        string packed = Quantity.Format(Bits / Samples, "");
        string raw = Quantity.Format(RawBits / Samples, "");
        return [Headline with { Text = $"{Headline.Text}, {kind}: {packed} bits a sample in place of {raw}" }];
    }

    public override Finding Pool(IReadOnlyList<Finding> findings) =>
        findings
            .Cast<CompressionFinding>()
            .Aggregate(
                (a, b) =>
                    new CompressionFinding(
                        a.Samples + b.Samples,
                        a.RawBits + b.RawBits,
                        a.Bits + b.Bits,
                        a.Changed + b.Changed
                    )
            );
}
