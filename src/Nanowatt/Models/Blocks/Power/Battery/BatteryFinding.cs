using Nanowatt.Results;
using Nanowatt.Signals;

namespace Nanowatt.Blocks.Power.Battery;

/// <summary>How long a cell lasts at a run's mean and peak power.</summary>
internal sealed record BatteryFinding(BatteryParameters Cell, double Watts, double Peak, double Duration) : Finding
{
    private const double Day = 86400;
    private const double Year = 365.25 * Day;

    public override string Key => "battery";

    public double Life => Cell.Life(Watts, Peak);

    public override Line Headline =>
        new("Battery life", Life < 2 * Year ? Quantity.Duration(Life) : Quantity.Fixed(Life / Year, "years"));

    public override void Write(Metrics group) =>
        group
            .Set("life_days", Life / Day)
            .Set("current_a", Cell.Current(Watts))
            .Set("peak_w", Peak)
            .Set("usable_share", Cell.UsableShare(Peak));

    public override IEnumerable<Line> Describe()
    {
        string drain = $"{Quantity.Format(Cell.Current(Watts), "A")} from {Quantity.Format(Cell.Capacity, "Ah")}";
        double usable = Cell.UsableShare(Peak);
        string sag = usable < 0.995 ? $", of which the peaks leave {Quantity.Percent(usable, 0)} usable" : "";
        return [Headline with { Text = $"{Headline.Text} ({drain}{sag})" }];
    }

    public override Finding Pool(IReadOnlyList<Finding> findings)
    {
        var runs = findings.Cast<BatteryFinding>().ToList();
        double duration = runs.Sum(run => run.Duration);
        double watts = runs.Sum(run => run.Watts * run.Duration) / duration;
        return new BatteryFinding(Cell, watts, runs.Max(run => run.Peak), duration);
    }
}
