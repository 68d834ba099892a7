using Nanowatt.Results;
using Nanowatt.Signals;

namespace Nanowatt.Blocks.FrontEnds.Hysteresis;

/// <summary>The window that the comparator was set to, and the current that this takes.</summary>
internal sealed record WindowFinding(double Trip, double TailCurrent) : Finding
{
    public override string Key => "hysteresis";

    public override void Write(Metrics group) => group.Set("window_v", Trip).Set("tail_current_a", TailCurrent);

    public override IEnumerable<Line> Describe() =>
        [
            new(
                "Hysteresis",
                $"±{Quantity.Format(Trip, "V")}, from a tail current of {Quantity.Format(TailCurrent, "A")}"
            ),
        ];
}
