using Nanowatt.Chains;
using Nanowatt.Circuits;
using Nanowatt.Processes;

namespace Nanowatt.Blocks.FrontEnds.Multiplexer;

/// <summary>
/// A transmission gate and a flip-flop for each input. The gate and the stage that drives it each have half of the
/// resistance.
/// </summary>
internal sealed class SwitchBank
{
    // From the clock to a switch, in FO4 delays.
    private const double Depth = 6;

    private readonly MultiplexerParameters design;
    private readonly Process process;
    private readonly int inputs;
    private readonly double units;
    private readonly Logic ring;

    public SwitchBank(BlockContext context)
    {
        design = context.Design<MultiplexerParameters>();
        process = context.Process;
        inputs = context.Input.Channels.Count;
        units = Math.Max(1, 2 / (design.Resistance * UnitConductance(process.Nominal)));
        ring = new Logic(process, design.Supply, inputs * Logic.FlipFlop, Depth, design.Slot);
    }

    /// <summary>The energy of one slot: a switch closes and opens, and the ring of flip-flops is clocked.</summary>
    public double SlotEnergy =>
        (units * process.GateAt(design.Supply).Energy)
        + (((inputs * Logic.FlipFlopClock) + Logic.FlipFlop) * ring.CycleEnergy);

    /// <summary>The current of a follower with that output resistance, which flows during its slot.</summary>
    public double DriverCurrent => process.Nominal.PairVoltage / (design.Resistance / 2);

    public double Leakage => ring.Leakage;

    /// <summary>Checks the design, and reports its sizes and area.</summary>
    public void Report(BlockContext context)
    {
        double resistance = 1 / (units * UnitConductance(process));
        double drains = inputs * units * process.GateAt(design.Supply).Capacitance / 2;
        ring.Report(context);
        context.AtLeast("resistance", design.Resistance, resistance, "Ω");
        context.AtLeast("capacitance", design.Capacitance, drains, "F");
        context.Area(process.LogicArea(inputs * units));
        context.Sizing("switch_width_m", units * process.Rules.UnitWidthN);
        context.Sizing("switch_resistance_ohm", resistance);
    }

    // At mid-supply, where both of its transistors are weakest.
    private double UnitConductance(Process at)
    {
        double half = design.Supply / 2;
        return at.Devices.Conductance(Polarity.N, half, half) + at.Devices.Conductance(Polarity.P, half, half);
    }
}
