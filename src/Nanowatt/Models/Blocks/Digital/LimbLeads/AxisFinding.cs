using Nanowatt.Results;
using Nanowatt.Signals;

namespace Nanowatt.Blocks.Digital.LimbLeads;

/// <summary>The frontal axis: 0° points to the wearer's left, and 90° to the feet.</summary>
internal sealed record AxisFinding(double? Degrees) : Finding
{
    public override string Key => "axis";

    public override bool IsClinical => true;

    public override Line Headline => new("QRS axis", Degrees is null ? "n/a" : Quantity.Fixed(Degrees, "", 0) + "°");

    public override void Write(Metrics group) => group.Set("angle_deg", Degrees);

    public override IEnumerable<Line> Describe() => [Headline];
}
