using Nanowatt.Chains;
using Nanowatt.Processes;

namespace Nanowatt.Circuits;

/// <summary>A transistor that drives a set current through a sensor.</summary>
internal static class CurrentSource
{
    // Of the highest gm/ID: strong inversion, where a mirror matches best.
    private const double Share = 0.5;

    /// <summary>Checks that it stays saturated above the load's voltage, and reports the area of its mirror.</summary>
    public static void ReportSource(this BlockContext context, string what, double current, double ohms, double supply)
    {
        var source = context.Process.Size(Polarity.P, ChannelLength.Long, current, Share);
        double needed = Math.Max(current * ohms, source.GateVoltage) + source.Saturation;
        context.CheckSupply(supply);
        context.CheckHeadroom(what, needed, supply);
        context.CheckBias(what, current);
        context.Area(2 * source.Area);
        context.Sizing("least_supply_v", needed);
    }
}
