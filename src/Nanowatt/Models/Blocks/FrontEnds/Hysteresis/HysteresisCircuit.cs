using Nanowatt.Chains;
using Nanowatt.Circuits;
using Nanowatt.Processes;

namespace Nanowatt.Blocks.FrontEnds.Hysteresis;

/// <summary>The comparator's input pair, drawn for its β in a process, and the limits that follow.</summary>
internal sealed class HysteresisCircuit(HysteresisParameters design, Process process)
{
    // The devices may grow to this many times their area, for matching.
    private const double MostGrowth = 100;

    // The pair, four loads, the tail and the output stage.
    private const int Transistors = 12;

    // Seconds. An edge must come well within a breath.
    private const double LongestDelay = 0.1;

    /// <summary>The standard deviation of the offset, to which the loads add as much as the pair.</summary>
    public double Offset => process.Rules.MatchingP * Math.Sqrt(2 / GateArea);

    /// <summary>The least gate that has the W/L of β, and is no shorter than the analog length.</summary>
    private double GateArea
    {
        get
        {
            var rules = process.Rules;
            var devices = process.Nominal.Devices;
            double overdrive = rules.Supply - devices.Threshold(Polarity.P);
            double unit = devices.Conductance(Polarity.P, rules.Supply, 0) / overdrive;
            double squares = design.Beta / unit * rules.UnitWidthP / rules.ShortLength;
            return Math.Max(squares * Math.Pow(rules.LongLength, 2), Math.Pow(rules.LeastWidth, 2) / squares);
        }
    }

    /// <summary>Checks the design at a trip voltage, and reports its sizes and area.</summary>
    public void Report(BlockContext context, double trip)
    {
        double tail = design.TailCurrent(trip);
        context.CheckSupply(design.Supply);
        context.CheckHeadroom("the comparator", Ota.Size(process, tail).LeastSupply + trip, design.Supply);
        context.CheckBias("the tail", tail);

        // In weak inversion the pair splits its current n to 1 at this voltage, however small the current is.
        context.AtLeast("window", trip, process.PairVoltage / 2 * Math.Log(design.LoadRatio), "V");
        context.AtLeast("comparator_offset", design.ComparatorOffset, Offset / Math.Sqrt(MostGrowth), "V");

        var rules = process.Rules;
        double area = GateArea * Math.Clamp(Math.Pow(Offset / (design.ComparatorOffset ?? Offset), 2), 1, MostGrowth);
        double unitArea = (rules.UnitWidthN + rules.UnitWidthP) * rules.ShortLength;
        double node = (1 + design.LoadRatio) * area / unitArea * process.GateAt(rules.Supply).Capacitance;
        double delay = node * process.Devices.Threshold(Polarity.N) / tail;
        context.CheckTiming("an edge", delay, LongestDelay);
        context.Area(3 * Transistors * area);
        context.Sizing("offset_v", design.ComparatorOffset ?? Offset);
        context.Sizing("delay_s", delay);
    }
}
