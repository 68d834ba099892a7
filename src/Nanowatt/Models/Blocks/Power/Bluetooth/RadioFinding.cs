using Nanowatt.Results;
using Nanowatt.Signals;

namespace Nanowatt.Blocks.Power.Bluetooth;

/// <summary>
/// The link's traffic. <paramref name="Load"/> is the share of its capacity that the data needs; above 1 the data does
/// not fit.
/// </summary>
internal sealed record RadioFinding(double Packets, double ConnectionEvents, double Load, double Duration) : Finding
{
    public override string Key => "radio";

    public override void Write(Metrics group) =>
        group
            .Set("packets_per_s", Packets / Duration)
            .Set("connection_events_per_s", ConnectionEvents / Duration)
            .Set("load", Load);

    public override IEnumerable<Line> Describe()
    {
        string load = Quantity.Format(100 * Load, "%", 3);
        string packets = Quantity.Format(Packets / Duration, "");
        string events = Quantity.Format(ConnectionEvents / Duration, "");
        return [new("Radio", $"{load} of the link: packets {packets}/s, connection events {events}/s")];
    }

    public override Finding Pool(IReadOnlyList<Finding> findings)
    {
        var runs = findings.Cast<RadioFinding>().ToList();
        double duration = runs.Sum(run => run.Duration);
        return new RadioFinding(
            runs.Sum(run => run.Packets),
            runs.Sum(run => run.ConnectionEvents),
            runs.Sum(run => run.Load * run.Duration) / duration,
            duration
        );
    }
}
