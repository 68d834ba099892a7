using Nanowatt.Chains;
using Nanowatt.Circuits;
using Nanowatt.Processes;

namespace Nanowatt.Blocks.Converters.LevelCrossing;

/// <summary>The comparators, switches, logic and timer of a level-crossing converter, sized in a process.</summary>
internal sealed class LevelCrossingCircuit
{
    // Two latches, a pulse's delay line, the non-overlap generator, the flip-flop that picks a branch, and the gates of
    // four switch phases. All rise and fall at each update.
    private const double UpdateGates =
        (4 * Logic.Nand) + 8 + ((2 * Logic.Nand) + 8) + Logic.FlipFlop + (4 * (Logic.Nand + 1));
    private const double CounterBit = Logic.FlipFlop + Logic.Xor + Logic.Multiplexer;
    private const double LoopDepth = 12;
    private const double FlipFlopDepth = 6;

    // A trim of 6 bits across ±3σ leaves an even spread of one of its steps.
    private static readonly double Trimmed = 6.0 / 64 / Math.Sqrt(12);

    private readonly LevelCrossingParameters design;
    private readonly Process process;
    private readonly Logic logic;
    private readonly Logic timer;

    public LevelCrossingCircuit(LevelCrossingParameters design, Process process)
    {
        this.design = design;
        this.process = process;
        Onward = new CrossingComparator(design, process, design.ComparatorCurrent);
        Back = new CrossingComparator(design, process, design.SecondCurrent);

        // The loop has no clock to meet. Its logic takes the highest threshold that keeps up with the comparator.
        double supply = Math.Min(design.Supply, process.Supply);
        double delay = new CrossingComparator(design, process.Nominal, design.ComparatorCurrent).Delay.AtOverload(
            design.Step
        );
        logic = new Logic(process, supply, UpdateGates + (design.Bits * CounterBit), LoopDepth, delay);
        timer = new Logic(process, supply, 2 * design.TimerBits * Logic.FlipFlop, FlipFlopDepth, 1 / design.TimerRate);

        // The DAC's switches are single unit NMOS. The window lies at a quarter of the supply, to suit them and the
        // comparators' PMOS pairs.
        var devices = process.Devices;
        double level = supply / 4;
        double drive = Math.Max(0, supply - level - devices.Threshold(Polarity.N));
        double gateShare = process.Rules.UnitWidthN / (process.Rules.UnitWidthN + process.Rules.UnitWidthP);
        SwitchResistance = 1 / devices.Conductance(Polarity.N, supply - level, level);
        Injection = gateShare * process.GateAt(supply).Capacitance * drive / 2;

        // Four long PMOS with no gate voltage in series, beside two open switches.
        var highest = process.With(process.Technology.Flavours[0]).Devices;
        double squares = 4 * process.Rules.LongLength / process.Rules.ShortLength;
        double open = 2 * highest.Conductance(Polarity.N, -level, level);
        HighestResistance = 1 / ((highest.Conductance(Polarity.P, 0, 0) / squares) + open);
    }

    /// <summary>The comparator for consecutive crossings.</summary>
    public CrossingComparator Onward { get; }

    /// <summary>The comparator for repeated crossings.</summary>
    public CrossingComparator Back { get; }

    /// <summary>The half of a switch's channel charge that no other switch takes back.</summary>
    public double Injection { get; }

    /// <summary>The seconds in which a switch recharges a branch, or a unit of an n-bit DAC, to 5 %.</summary>
    public double Recovery =>
        3 * SwitchResistance * (IsConventional ? design.UnitCapacitance : design.BranchCapacitance);

    public double LogicDelay => logic.Delay;

    public double LeastOffset => Trimmed * Math.Max(Onward.Stage.Offset, Back.Stage.Offset);

    public double LeastMismatch => process.CapacitorMismatch(LevelCrossingParameters.MismatchCapacitor);

    public double HighestResistance { get; }

    private double SwitchResistance { get; }

    private bool IsConventional => design.Architecture == WindowFeedback.Conventional;

    private bool HasTimer => design.TimerCapacitance != 0;

    private double LeastDelay => Onward.Delay.AtOverload(design.Step) + logic.Delay;

    /// <summary>Books the power of a run, and reports limits and sizes.</summary>
    /// <param name="context">The block.</param>
    /// <param name="events">All crossings.</param>
    /// <param name="consecutive">Those that moved the window.</param>
    public void Report(BlockContext context, long events, long consecutive)
    {
        // Every flip-flop of the counter is clocked, and two bits change on average, each half a cycle. Each stage of
        // the rippling timer runs at half the rate of the one before.
        double gate = logic.CycleCapacitance;
        double counterGates = (design.Bits * Logic.FlipFlopClock) + CounterBit;
        double update = context.AtLeast("logic_capacitance", design.LogicCapacitance, UpdateGates * gate, "F");
        double count = context.AtLeast("counter_capacitance", design.CounterCapacitance, counterGates * gate, "F");
        double leastTick = (Logic.FlipFlop + (2 * Logic.FlipFlopClock)) * timer.CycleCapacitance;
        bool needsTimer = HasTimer || context.IsInSystem;
        double tick = needsTimer ? context.AtLeast("timer_capacitance", design.TimerCapacitance, leastTick, "F") : 0;

        // The conventional loop updates its DACs' logic at every event; the fixed window only at consecutive crossings.
        double squared = design.Supply * logic.Supply;
        context.Energy("comparators").Draw(design.Supply * (design.ComparatorCurrent + design.SecondCurrent));
        context.Energy("logic").Spend((IsConventional ? events : consecutive) * update * squared);
        context.Energy("counter").Spend(events * count * squared);
        context.Energy("timer").Draw(design.TimerRate * tick * squared);
        context.Energy("leakage").Draw(design.Supply * (logic.Leakage + (HasTimer ? timer.Leakage : 0)));

        // The band ends at the full-scale tone that just overloads it.
        double eventRate = 1 / Math.Max(LeastDelay, Recovery);
        double band = eventRate * design.Step / (Math.PI * design.Supply);
        new Surroundings(design.Supply, Math.Max(1, Math.Log2(design.Supply / design.Step)), band)
        {
            Range = design.Supply,
            Clock = HasTimer ? design.TimerRate : 0,
            InputCapacitance = IsConventional
                ? 2 * Onward.Stage.Pair.Capacitance
                : 2 * design.UnitCapacitance * design.Coupling,
            Acquisition = 0.5 / band,
        }.Book(context);

        if (context.Run.ChecksDesign)
        {
            Check(context);
            Describe(context, eventRate);
        }
    }

    private void Check(BlockContext context)
    {
        context.CheckSupply(design.Supply);
        context.CheckHeadroom(
            "a comparator",
            Math.Max(Onward.Stage.LeastSupply, Back.Stage.LeastSupply),
            design.Supply
        );
        context.AtLeast("supply", design.Supply, Logic.LeastSupply(process), "V");
        context.AtLeast("decision_charge", design.DecisionCharge, LeastDelay * design.ComparatorCurrent, "C");
        context.AtLeast("comparator_capacitance", design.ComparatorCapacitance, Onward.LeastNode, "F");
        context.AtLeast("comparator_offset", design.ComparatorOffset, LeastOffset, "V");
        context.AtLeast("mismatch", design.Mismatch, LeastMismatch, "");
        context.AtLeast("unit_capacitance", design.UnitCapacitance, process.Rules.LeastCapacitor, "F");
        if (!IsConventional)
        {
            context.AtMost("leak_resistance", design.LeakResistance, HighestResistance, "Ω");
        }

        if (HasTimer)
        {
            context.CheckTiming("the timer's first stage", timer.Delay, 1 / design.TimerRate);
        }
    }

    private void Describe(BlockContext context, double eventRate)
    {
        double capacitors = IsConventional
            ? Math.ScaleB(design.UnitCapacitance, design.Bits + 1)
            : 3 * design.BranchCapacitance;
        double gates = logic.Gates + (HasTimer ? timer.Gates : 0);
        context.Area(
            process.CapacitorArea(capacitors) + process.LogicArea(gates) + (2 * (Onward.Stage.Area + Back.Stage.Area))
        );
        context.Sizing("comparator_gm_s", Onward.Stage.Gm);
        context.Sizing("pair_width_m", Onward.Stage.Pair.Width);
        context.Sizing("least_delay_s", LeastDelay);
        context.Sizing("highest_event_rate_hz", eventRate);
        context.Sizing("trimmed_offset_v", LeastOffset);
        context.Sizing("switch_resistance_ohm", SwitchResistance);
        context.Sizing("injected_charge_c", Injection);
        context.Sizing("highest_leak_resistance_ohm", HighestResistance);
        context.Sizing("gates", gates);
    }
}
