using Nanowatt.Chains;
using Nanowatt.Processes;

namespace Nanowatt.Circuits;

/// <summary>Static CMOS logic, counted in unit inverters: half its number of transistors.</summary>
internal sealed class Logic
{
    public const double Nand = 2;
    public const double Multiplexer = 3;
    public const double Xor = 5;
    public const double MemoryBit = 3;
    public const double FlipFlop = 12;
    public const double FullAdder = 14;

    /// <summary>The gates of a flip-flop that switch in every clock, whatever its data.</summary>
    public const double FlipFlopClock = 3;

    /// <summary>Wires about double the load of placed and routed gates.</summary>
    public const double Wiring = 2;

    private readonly Process process;
    private readonly Gate gate;
    private readonly double depth;
    private readonly double period;

    /// <summary>
    /// Takes the highest threshold, and so the least leakage, that is fast enough at the slow corner.
    /// </summary>
    /// <param name="process">The process.</param>
    /// <param name="supply">The logic's supply.</param>
    /// <param name="gates">All its gates.</param>
    /// <param name="depth">The longest path, in FO4 delays.</param>
    /// <param name="period">The time that this path has.</param>
    public Logic(Process process, double supply, double gates, double depth, double period)
    {
        this.process = FlavourFor(process, slow => depth * slow.GateAt(supply).Fo4Delay <= period);
        this.depth = depth;
        this.period = period;
        gate = this.process.GateAt(supply);
        Supply = supply;
        Gates = gates;
    }

    public double Supply { get; }

    public double Gates { get; }

    /// <summary>The joules of one gate that rises and falls, with its wire.</summary>
    public double CycleEnergy => Wiring * gate.Energy;

    /// <summary>The same as a capacitance.</summary>
    public double CycleCapacitance => CycleEnergy / (Supply * Supply);

    /// <summary>The current of all its gates at rest.</summary>
    public double Leakage => Gates * gate.Leakage;

    /// <summary>The delay of the longest path.</summary>
    public double Delay => depth * gate.Fo4Delay;

    /// <summary>An array multiplier.</summary>
    public static double Multiplier(int bits, int by) => bits * by * (FullAdder + Nand);

    /// <summary>
    /// The process with its highest threshold that passes a test at the slow corner, cold and hot; else its lowest.
    /// </summary>
    public static Process FlavourFor(Process process, Func<Process, bool> fastEnough)
    {
        var technology = process.Technology;
        string slow = SlowCorner(technology);
        bool Passes(Flavour flavour) =>
            fastEnough(technology.At(slow, Pvt.Coldest, flavour))
            && fastEnough(technology.At(slow, Pvt.Hottest, flavour));

        return process.With(technology.Flavours.SkipLast(1).FirstOrDefault(Passes, technology.Flavours[^1]));
    }

    /// <summary>The corner that a circuit is sized to be fast enough at.</summary>
    public static string SlowCorner(Technology technology) =>
        technology.Corners.Contains("ss") ? "ss" : Technology.Typical;

    /// <summary>The supply below which a gate has too little gain to outweigh the spread of its thresholds.</summary>
    public static double LeastSupply(Process process)
    {
        var rules = process.Rules;
        double spread = rules.MatchingN / Math.Sqrt(2 * rules.UnitWidthN * rules.ShortLength);
        return (6 * process.ThermalVoltage) + (4 * spread);
    }

    /// <summary>
    /// Checks its supply and its timing, and reports its area. Leakage and switching are the block's to book.
    /// </summary>
    /// <param name="context">The block.</param>
    /// <param name="supplyKey">The parameter that sets the supply.</param>
    public void Report(BlockContext context, string supplyKey = "supply")
    {
        context.AtLeast(supplyKey, Supply, LeastSupply(process), "V");
        context.AtMost(supplyKey, Supply, process.Rules.HighestSupply, "V");
        context.CheckTiming("the logic's longest path", Delay, period);
        context.Area(process.LogicArea(Gates));
        context.Sizing("gates", Gates);
        context.Sizing("logic_delay_s", Delay);
    }
}
