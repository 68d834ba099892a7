using Nanowatt.Results;
using Nanowatt.Signals;

namespace Nanowatt.Blocks.Converters.Photo;

/// <summary>
/// The conversions of a run: the sums of their currents, of the squares of those and of their times, and the longest
/// time, finished or not.
/// </summary>
internal sealed record LightFinding(long Conversions, double Sum, double Squares, double Time, double Longest) : Finding
{
    public override string Key => "light";

    /// <summary>The mean reading, dark current included.</summary>
    public double Current => Sum / Conversions;

    public double Spread => Math.Sqrt(Math.Max(0, Squares - (Sum * Current)) / (Conversions - 1));

    public override Line Headline => new("Photocurrent", Quantity.Format(Current, "A"));

    public override void Write(Metrics group) =>
        group
            .Set("conversions", Conversions)
            .Set("current_a", Current)
            .Set("current_sd_a", Spread)
            .Set("mean_to_sd_db", Physics.AmplitudeToDb(Current / Spread))
            .Set("mean_conversion_s", Time / Conversions)
            .Set("longest_conversion_s", Longest);

    public override IEnumerable<Line> Describe()
    {
        string mean = Quantity.Format(Time / Conversions, "s");
        string longest = Quantity.Format(Longest, "s");
        return
        [
            Headline with
            {
                Text = $"{Headline.Text} on average, sd {Quantity.Format(Spread, "A")}",
            },
            new("Conversions", Invariant($"{Conversions:N0}, of {mean} on average and {longest} at most")),
        ];
    }

    public override Finding Pool(IReadOnlyList<Finding> findings) =>
        findings
            .Cast<LightFinding>()
            .Aggregate(
                (a, b) =>
                    new LightFinding(
                        a.Conversions + b.Conversions,
                        a.Sum + b.Sum,
                        a.Squares + b.Squares,
                        a.Time + b.Time,
                        Math.Max(a.Longest, b.Longest)
                    )
            );
}
