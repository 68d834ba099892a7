using Nanowatt.Chains;
using Nanowatt.Signals;

namespace Nanowatt.Circuits;

/// <summary>What a block asks of its <see cref="Datapath"/>.</summary>
/// <param name="Bits">The width of its words.</param>
/// <param name="Rate">Operations a second, at its busiest.</param>
internal sealed record Workload(int Bits, double Rate)
{
    /// <summary>The width of the coefficients that it multiplies by; 0 if it only adds and shifts.</summary>
    public int CoefficientBits { get; init; }

    public double MemoryBits { get; init; }

    /// <summary>The gates of its sequencer, and of whatever else works only now and then.</summary>
    public double ControlGates { get; init; } = 1000;

    /// <summary>The width of a signal's codes; 16 for one that has none.</summary>
    public static int BitsOf(SignalInfo signal) => signal.Codes?.Bits ?? 16;
}

/// <summary>
/// One arithmetic unit with a static memory, which does an operation in each clock. The clock stops between them.
/// </summary>
internal sealed class Datapath
{
    /// <summary>On random data a gate changes in every other clock, and so rises in one of four.</summary>
    public const double Activity = 0.25;

    // FO4 delays: a carry through one bit, and a read from memory with the register that it goes to.
    private const double CarryDepth = 2;
    private const double AccessDepth = 20;

    // The load of one cell on its word line or its pair of bit lines, in gates.
    private const double CellLoad = 0.25;

    private readonly BlockContext context;
    private readonly Workload work;
    private readonly Logic logic;
    private readonly Logic cell;

    public Datapath(BlockContext context, Workload work)
    {
        this.context = context;
        this.work = work;
        double supply = context.Design<LogicParameters>().Supply ?? context.Process.Supply;

        // Two operands and the accumulator are held in registers.
        int sum = work.Bits + work.CoefficientBits;
        int flipFlops = (2 * work.Bits) + sum;
        double gates =
            Logic.Multiplier(work.Bits, work.CoefficientBits) + (sum * Logic.FullAdder) + (flipFlops * Logic.FlipFlop);
        double depth = AccessDepth + (CarryDepth * (sum + work.CoefficientBits));
        logic = new Logic(context.Process, supply, gates + work.ControlGates, depth, 1 / work.Rate);
        cell = new Logic(context.Process, supply, Logic.MemoryBit, depth, 1 / work.Rate);

        // In a square array an access drives one word line, and a pair of bit lines for each bit.
        double access = (work.Bits + 1) * Math.Sqrt(work.MemoryBits) * CellLoad;
        OperationEnergy = ((Activity * gates) + (flipFlops * Logic.FlipFlopClock) + access) * logic.CycleEnergy;
    }

    /// <summary>The joules of one operation, with its access to memory.</summary>
    public double OperationEnergy { get; }

    /// <summary>The watts that one bit of its memory leaks.</summary>
    public double BitLeakage => cell.Leakage * cell.Supply;

    /// <summary>
    /// Books its leakage, reports its design, and gives the energy of one unit of the block's work.
    /// </summary>
    /// <param name="key">The parameter that overrides that energy.</param>
    /// <param name="given">Its value; null for the process's.</param>
    /// <param name="operations">The operations in that unit.</param>
    /// <param name="bitLeakage">The watts of a bit of memory, if they are not the process's.</param>
    public double Book(string key, double? given, double operations = 1, double? bitLeakage = null)
    {
        context.Energy("leakage").Draw(logic.Leakage * logic.Supply);
        if (work.MemoryBits > 0)
        {
            context.Energy("memory").Draw(work.MemoryBits * (bitLeakage ?? BitLeakage));
            context.Sizing("memory_bits", work.MemoryBits);
        }

        // A memory cell is packed far tighter than logic: with its share of the decoders it takes about one gate.
        context.Area(context.Process.LogicArea(work.MemoryBits));
        logic.Report(context);
        context.Sizing("clock_hz", work.Rate);
        context.Sizing("operation_j", OperationEnergy);
        return context.AtLeast(key, given, operations * OperationEnergy, "J");
    }
}
