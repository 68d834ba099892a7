using Nanowatt.Chains;
using Nanowatt.Circuits;
using Nanowatt.Processes;
using Nanowatt.Signals;

namespace Nanowatt.Blocks.FrontEnds.Envelope;

/// <summary>The detector's comparator, switches and steering logic, sized in a process.</summary>
internal sealed class EnvelopeCircuit
{
    // Time constants that settle to 8 bits, and the most latches that are worth putting in parallel.
    private const double TimeConstants = 5.5;
    private const double MostLatches = 1000;

    // A flip-flop that holds the polarity, and a gate and a driver for each of four phases.
    private const double SteeringGates = Logic.FlipFlop + (4 * (Logic.Nand + 1));
    private const double SteeringDepth = 8;

    // One sampling switch and both sharing switches close in each cycle. Ping-pong adds eight that seldom do.
    private const double BusySwitches = 3;
    private const double AllSwitches = 12;

    // A full-scale sine leaves each holding capacitor 1/π of the supply from the common mode.
    private const double HeldLevel = 0.5 + (1 / Math.PI);

    private readonly EnvelopeParameters design;
    private readonly Process process;
    private readonly PassGate switches;
    private readonly Logic logic;
    private readonly Latch latch;
    private readonly double latches;

    public EnvelopeCircuit(EnvelopeParameters design, Process process)
    {
        this.design = design;
        this.process = process;
        switches = PassGate.Size(process, design.Supply, design.SamplingCapacitance, Phase / TimeConstants);
        logic = new Logic(process, switches.Supply, SteeringGates, SteeringDepth, Phase / 2);
        latch = process.Devices.LatchAt(switches.Supply);

        // Noise and offset both fall with the root of the comparator's size.
        double forNoise = UnitNoise(process.Nominal) / design.ComparatorNoise ?? 1;
        double forOffset = UnitOffset / design.ComparatorOffset ?? 1;
        latches = Math.Clamp(Math.Max(forNoise * forNoise, forOffset * forOffset), 1, MostLatches);
    }

    /// <summary>The comparator's rms noise.</summary>
    public double Noise => UnitNoise(process) / Math.Sqrt(latches);

    /// <summary>The standard deviation of the comparator's offset.</summary>
    public double Offset => UnitOffset / Math.Sqrt(latches);

    /// <summary>The input that the comparator has no time to resolve, and steers either way.</summary>
    public double Undecided => Math.Min(latch.Resolves(Phase / 2), 10 * design.Supply);

    /// <summary>The share of a step that passes a switch in half a clock.</summary>
    public double Settled => 1 - Math.Exp(-Phase / TimeConstant);

    public double OffResistance => switches.OffResistance(HeldLevel);

    private double Phase => 0.5 / design.Clock;

    private double TimeConstant => switches.Resistance * design.SamplingCapacitance;

    private double UnitOffset =>
        process.Rules.MatchingN / Math.Sqrt(Latch.PairUnits * process.Rules.UnitWidthN * process.Rules.ShortLength);

    /// <summary>Books the power, and reports limits and sizes.</summary>
    public void Report(BlockContext context)
    {
        void Draw(string part, double charge) => context.Energy(part).Draw(design.Clock * charge * design.Supply);

        double least = SteeringGates * logic.CycleCapacitance;
        Draw("comparator", latches * latch.Energy / logic.Supply);
        Draw("latch", context.AtLeast("latch_capacitance", design.LatchCapacitance, least, "F") * logic.Supply);
        Draw("switches", BusySwitches * switches.Capacitance * logic.Supply);
        double idle = latches * Latch.Gates * process.GateAt(logic.Supply).Leakage;
        context.Energy("leakage").Draw((logic.Leakage + idle) * design.Supply);
        if (context.Run.ChecksDesign)
        {
            Check(context);
            Describe(context);
        }
    }

    // Shot noise of the charge that the pair passes while it integrates, which is about half of the latch's.
    private double UnitNoise(Process at)
    {
        var unit = at.Devices.LatchAt(switches.Supply);
        return 2 / unit.Efficiency * Math.Sqrt(Physics.ElectronCharge / (unit.Energy / switches.Supply / 2));
    }

    private void Check(BlockContext context)
    {
        double largest = Math.Sqrt(MostLatches);
        double smallest = Math.Min(design.SamplingCapacitance, design.HoldCapacitance);
        context.CheckSupply(design.Supply);
        context.CheckTiming("a switch's settling", TimeConstants * TimeConstant, Phase);
        context.CheckTiming("the comparator", latch.DelayAt(design.Supply / 256), Phase / 2);
        context.AtLeast("comparator_noise", design.ComparatorNoise, UnitNoise(process) / largest, "V");
        context.AtLeast(
            "comparator_offset",
            design.ComparatorOffset is { } given ? Math.Abs(given) : null,
            UnitOffset / largest,
            "V"
        );
        context.AtLeast("matching", design.Matching, process.CapacitorMismatch(1e-15), "");
        context.AtMost("leakage_resistance", design.LeakageResistance, OffResistance, "Ω");
        context.AtLeast(
            smallest == design.HoldCapacitance ? "hold_capacitance" : "sampling_capacitance",
            smallest,
            process.Rules.LeastCapacitor,
            "F"
        );
        logic.Report(context);
    }

    private void Describe(BlockContext context)
    {
        double capacitors = 2 * (design.HoldCapacitance + ((design.PingPong ? 2 : 1) * design.SamplingCapacitance));
        context.Area(
            process.CapacitorArea(capacitors) + (AllSwitches * switches.Area) + process.LogicArea(latches * Latch.Gates)
        );
        context.Sizing("switch_resistance_ohm", switches.Resistance);
        context.Sizing("off_resistance_ohm", OffResistance);
        context.Sizing("comparator_width_m", latches * Latch.PairUnits * process.Rules.UnitWidthN);
        context.Sizing("comparator_delay_s", latch.Delay);
        context.Sizing("comparator_noise_v", Noise);
        context.Sizing(
            "highest_clock_hz",
            0.5 / Math.Max(TimeConstants * TimeConstant, 2 * Math.Max(logic.Delay, latch.DelayAt(design.Supply / 256)))
        );
    }
}
