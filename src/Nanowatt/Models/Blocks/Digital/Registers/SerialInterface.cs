using Nanowatt.Chains;
using Nanowatt.Circuits;
using Nanowatt.Parameters;
using Nanowatt.Results;
using Nanowatt.Signals;

namespace Nanowatt.Blocks.Digital.Registers;

[BlockType(
    "spi",
    BlockRole.Digital,
    "The chip's registers and the SPI transactions that change them during the run. It comes first in a chain, "
        + "and passes its input on unchanged."
)]
internal sealed record SpiParameters : BlockParameters
{
    [Parameter(
        "What the host sends, in order: \"2 s: AFE_GAIN = 66 dB\", \"3 s: read AFE_GAIN\" or a frame such as \"4 s: "
            + "0x820004\". One with no time follows the one before it, or precedes the run."
    )]
    public IReadOnlyList<string> Transactions { get; init; } = [];

    [Parameter("The serial clock.", Unit = "Hz", Min = 100, Max = 1e8)]
    public double Clock { get; init; } = 1e6;

    [Parameter("The capacitance of each wire of the bus.", Unit = "F", Max = 1e-9)]
    public double Capacitance { get; init; } = 10e-12;

    [Parameter("The supply of the pads.", Unit = "V", Min = 0.3, Max = 15)]
    public double Supply { get; init; } = 3.3;

    public override Timing? InputTiming => null;

    public override bool TakesManyChannels => true;

    internal override IReadOnlyList<Port> Drives => [ControlLines.Port];

    public override string? Conflict()
    {
        try
        {
            Schedule();
            return null;
        }
        catch (NanowattException error)
        {
            return error.Message;
        }
    }

    /// <summary>
    /// The transactions, each at the time that it takes effect: it waits for the bus, and latches with its last bit.
    /// </summary>
    public List<Transaction> Schedule()
    {
        List<Transaction> schedule = [];
        double asked = double.NegativeInfinity;
        double free = asked;
        foreach (string text in Transactions)
        {
            var transaction = Transaction.Parse(text);
            if (double.IsFinite(transaction.Time) && transaction.Time < asked)
            {
                throw new NanowattException(
                    $"'{text}' is earlier than the transaction before it. List them in order of time."
                );
            }

            asked = Math.Max(asked, transaction.Time);
            free = Math.Max(free, asked) + (Transaction.FrameBits / Clock);
            schedule.Add(transaction with { Time = free });
        }

        return schedule;
    }

    public override Block Build(BlockContext context) => new SerialInterface(this, context);
}

/// <summary>Decodes the host's frames onto the control lines, and answers its reads.</summary>
internal sealed class SerialInterface : Block
{
    // FO4 delays from the clock's pad through the address decoder to the data's pad, which have half a clock.
    private const double ReadDepth = 25;
    private const int DataBits = 16;

    private readonly SpiParameters parameters;
    private readonly BlockContext context;
    private readonly ControlLines lines = new();
    private readonly List<Transaction> schedule;
    private readonly Logic logic;
    private List<Exchange>? exchanges;

    public SerialInterface(SpiParameters parameters, BlockContext context)
    {
        this.parameters = parameters;
        this.context = context;
        schedule = parameters.Schedule();
        context.Drive(ControlLines.Port, lines);
        if (context.IsUsedAbove(ControlLines.Port))
        {
            throw context.Error(
                "a chain has one spi block, above all the blocks that it controls. Move it to the top."
            );
        }

        // The shift register, and for each bit of the map a flip-flop and its leg of the read multiplexer.
        double gates =
            (Transaction.FrameBits * Logic.FlipFlop)
            + (Register.Map.Count * DataBits * (Logic.FlipFlop + Logic.Multiplexer));
        double core = Math.Min(parameters.Supply, context.Process.Supply);
        logic = new Logic(context.Process, core, gates, ReadDepth, 0.5 / parameters.Clock);
        logic.Report(context);
        context.CheckSupply(parameters.Supply);
        context.Energy("leakage").Draw(logic.Leakage * core);
        foreach (var write in schedule.Where(transaction => transaction.IsWrite))
        {
            lines.Change(write.Time, write.Register.Control!.Value, write.Register.ValueOf(write.Data));
        }
    }

    public override SignalInfo Output => context.Input;

    // Only by the first piece have all the blocks connected.
    public override Chunk Process(Chunk input)
    {
        exchanges ??= Exchange();
        return input;
    }

    public override IEnumerable<Finding> Findings() => exchanges is { Count: > 0 } ? [new SpiFinding(exchanges)] : [];

    private double OwnValue(Register register)
    {
        if (register.Control is not { } control)
        {
            return Register.Identity;
        }

        return lines.OwnValue(control)
            ?? throw context.Error(
                $"nothing in this chain listens to {register.Name}. "
                    + $"Drop that transaction, or add a block of type {register.Owner}."
            );
    }

    private List<Exchange> Exchange()
    {
        List<Exchange> done = [];
        Dictionary<Register, double> held = [];
        foreach (var transaction in schedule)
        {
            var register = transaction.Register;
            double before = held.GetValueOrDefault(register, OwnValue(register));
            double value = transaction.IsWrite ? register.ValueOf(transaction.Data) : before;
            held[register] = value;
            if (transaction.Time > context.Run.Start + context.Run.Duration)
            {
                continue;
            }

            done.Add(new Exchange(transaction, register.CodeOf(value), value));
            if (transaction.Time >= context.Run.Start)
            {
                // The clock rises for every bit, and the select line once.
                int rises =
                    Transaction.FrameBits
                    + 1
                    + Transaction.Rises(transaction.Frame)
                    + (transaction.IsWrite ? 0 : Transaction.Rises(done[^1].Code));
                context.Energy("bus").Spend(rises * parameters.Capacitance * parameters.Supply * parameters.Supply);

                // Every bit clocks the whole shift register, and a write then clocks one register.
                int clockings = (Transaction.FrameBits * Transaction.FrameBits) + (transaction.IsWrite ? DataBits : 0);
                double cycles = clockings * (Logic.FlipFlopClock + (Datapath.Activity * Logic.FlipFlop));
                context.Energy("logic").Spend(cycles * logic.CycleEnergy);
            }
        }

        if (done.Count < schedule.Count)
        {
            context.Warn(
                Invariant(
                    $"the run ends before the last {schedule.Count - done.Count} of {schedule.Count} transactions. "
                ) + Invariant($"Run for longer, or send them earlier.")
            );
        }

        return done;
    }
}
