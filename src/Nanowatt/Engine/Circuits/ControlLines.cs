using Nanowatt.Signals;

namespace Nanowatt.Circuits;

/// <summary>A setting that a register can change while the chip runs. Values are in the unit of the parameter that they override; a switch is 0 or 1.</summary>
internal enum Control
{
    AmplifierOn,
    Gain,
    LowPass,
    HighPass,
    ChopFrequency,
    Input,
    ActiveDrive,
    DacOn,
    ConverterOn,
    StimulatorOn,
    PulseAmplitude,
    PulseWidth,
    PulseFrequency,
}

/// <summary>The wires from a chip's registers to its blocks. The serial interface lays out every change before the blocks below it are built.</summary>
internal sealed class ControlLines
{
    private readonly List<(double Time, Control Control, double Value)> changes = [];
    private readonly Dictionary<Control, double> ownValues = [];
    private bool driven;

    /// <summary>Takes charge of the lines; false if another interface has, or a block has connected already.</summary>
    public bool Claim() => !driven && (driven = ownValues.Count == 0);

    /// <summary>Adds a change, no earlier than the last. One made before the run has the time -∞.</summary>
    public void Change(double time, Control control, double value) => changes.Add((time, control, value));

    /// <summary>Connects a block, whose own value holds until the register is written.</summary>
    public ControlLine Connect(Control control, double own)
    {
        ownValues.TryAdd(control, own);
        var mine = changes.FindAll(change => change.Control == control);
        return new ControlLine([.. mine.Select(change => change.Time)], [own, .. mine.Select(change => change.Value)]);
    }

    /// <summary>Connects a switch.</summary>
    public ControlLine Connect(Control control, bool own) => Connect(control, own ? 1 : 0);

    /// <summary>The value that the first block on a line came with; null if no block listens.</summary>
    public double? OwnValue(Control control) => ownValues.TryGetValue(control, out double own) ? own : null;
}

/// <summary>One setting over time: <paramref name="values"/> has the value before the first change, then that after each.</summary>
internal sealed class ControlLine(double[] times, double[] values)
{
    public double At(double time) => values[ChangesBy(time)];

    public bool IsOn(double time) => At(time) != 0;

    /// <summary>The value at a time and all that follow it.</summary>
    public ArraySegment<double> From(double time) => new ArraySegment<double>(values)[ChangesBy(time)..];

    /// <summary>The first change after a time; ∞ if there is none.</summary>
    public double NextChange(double time) =>
        ChangesBy(time) is var done && done < times.Length ? times[done] : double.PositiveInfinity;

    /// <summary>For how many of a piece's samples, from <paramref name="index"/> on, none of the lines changes: at least one.</summary>
    public static int Steady(Chunk piece, int index, params ReadOnlySpan<ControlLine> lines)
    {
        var (clock, position, next) = (piece.Info, piece.Position + index, double.PositiveInfinity);
        foreach (var line in lines)
        {
            next = Math.Min(next, line.NextChange(clock.TimeOf(position)));
        }

        int count = (int)Math.Clamp(((next - clock.Start) * clock.Rate) - position - 1, 1, piece.Length - index);
        while (index + count < piece.Length && clock.TimeOf(position + count) < next)
        {
            count++;
        }

        return count;
    }

    private int ChangesBy(double time)
    {
        int low = 0;
        for (int high = times.Length; low < high; )
        {
            int middle = (low + high) / 2;
            (low, high) = times[middle] <= time ? (middle + 1, high) : (low, middle);
        }

        return low;
    }
}
