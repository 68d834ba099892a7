using Nanowatt.Chains;

namespace Nanowatt.Circuits;

/// <summary>
/// A setting that a register can change while the chip runs. Values are in the unit of the parameter that they
/// override; a switch is 0 or 1.
/// </summary>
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

/// <summary>
/// The wires from a chip's registers to its blocks. The serial interface lays out every change before the blocks below
/// it are built.
/// </summary>
internal sealed class ControlLines
{
    private readonly List<(double Time, Control Control, double Value)> changes = [];
    private readonly Dictionary<Control, double> ownValues = [];

    public static Port<ControlLines> Port { get; } = new("registers", "a block that they control");

    /// <summary>The lines that reach a block. With no serial interface, they never change.</summary>
    public static ControlLines Of(BlockContext context) => context.Listen(Port) ?? new ControlLines();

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
