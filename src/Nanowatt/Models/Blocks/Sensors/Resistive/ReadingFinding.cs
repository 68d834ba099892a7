using Nanowatt.Results;
using Nanowatt.Signals;

namespace Nanowatt.Blocks.Sensors.Resistive;

/// <summary>A sensor's readings, beside the true values at the middle of their windows.</summary>
internal sealed record ReadingFinding(string Name, string Suffix, string Unit) : Finding
{
    public override string Key => Name;

    public override Line Headline => new(char.ToUpperInvariant(Name[0]) + Name[1..], Show(Sum / Count));

    private long Count { get; init; }

    private double Sum { get; init; }

    private double TrueSum { get; init; }

    private double Least { get; init; } = double.PositiveInfinity;

    private double Most { get; init; } = double.NegativeInfinity;

    private double WorstError { get; init; }

    /// <summary>One reading of the same quantity.</summary>
    public ReadingFinding Of(double reading, double truth) =>
        this with
        {
            Count = 1,
            Sum = reading,
            TrueSum = truth,
            Least = reading,
            Most = reading,
            WorstError = Math.Abs(reading - truth),
        };

    public ReadingFinding Plus(ReadingFinding other) =>
        this with
        {
            Count = Count + other.Count,
            Sum = Sum + other.Sum,
            TrueSum = TrueSum + other.TrueSum,
            Least = Math.Min(Least, other.Least),
            Most = Math.Max(Most, other.Most),
            WorstError = Math.Max(WorstError, other.WorstError),
        };

    public override void Write(Metrics group) =>
        group
            .Set("readings", Count)
            .Set($"mean_{Suffix}", Sum / Count)
            .Set($"min_{Suffix}", Least)
            .Set($"max_{Suffix}", Most)
            .Set($"true_mean_{Suffix}", TrueSum / Count)
            .Set($"max_error_{Suffix}", WorstError);

    public override IEnumerable<Line> Describe() =>
        [
            Headline with
            {
                Text =
                    Invariant($"{Headline.Text} (truly {Show(TrueSum / Count)}), ")
                    + Invariant($"from {Show(Least)} to {Show(Most)} in {Count:N0} readings"),
            },
            new("", $"the worst reading is {Quantity.Format(WorstError, Unit, 2)} off"),
        ];

    public override Finding Pool(IReadOnlyList<Finding> findings) =>
        findings.Cast<ReadingFinding>().Aggregate((a, b) => a.Plus(b));

    private string Show(double value) => Quantity.Format(value, Unit, 4);
}
