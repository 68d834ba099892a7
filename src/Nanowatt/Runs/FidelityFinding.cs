using Nanowatt.Results;
using Nanowatt.Signals;

namespace Nanowatt.Runs;

/// <summary>The waveform error: sums of squares of the error and of the source, each with its mean removed.</summary>
internal sealed record FidelityFinding(double ErrorEnergy, double SignalEnergy, long Samples, string Unit) : Finding
{
    public const string JsonKey = "fidelity";

    public override string Key => JsonKey;

    /// <summary>The percentage root-mean-square difference.</summary>
    public double Prd => 100 * Math.Sqrt(ErrorEnergy / SignalEnergy);

    public override Line Headline => new("Waveform error", Quantity.Fixed(Prd, "%", Prd < 0.1 ? 4 : 2));

    public override void Write(Metrics group) => group.Set("prd_percent", Prd);

    public override IEnumerable<Line> Describe() =>
        [Headline with { Text = $"{Headline.Text} (PRD, mean removed), {Quantity.Format(Math.Sqrt(ErrorEnergy / Samples), Unit)} rms at the input" }];

    public override Finding Pool(IReadOnlyList<Finding> findings) => findings.Cast<FidelityFinding>().Aggregate(
        (a, b) => new FidelityFinding(a.ErrorEnergy + b.ErrorEnergy, a.SignalEnergy + b.SignalEnergy, a.Samples + b.Samples, Unit));
}
