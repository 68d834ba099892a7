using Nanowatt.Chains;
using Nanowatt.Parameters;
using Nanowatt.Signals;
using Nanowatt.Sources;

namespace Nanowatt.Vitals.Apnea;

[BlockType(
    "apnea-counter",
    BlockRole.Detector,
    "The apnea chip's logic: a relaxation oscillator, a counter that times each breath from a comparator's "
        + "edges, and the event register."
)]
internal sealed record ApneaCounterParameters : BlockParameters
{
    [Parameter("The width of the counter that times a breath.", Min = 2, Max = 16)]
    public int Bits { get; init; } = 10;

    [Parameter("The counter's bit, from 0, whose rise counts an event.", Min = 1, Max = 15)]
    public int EventBit { get; init; } = 8;

    [Parameter(
        "Whether the counter stops at full scale and counts one event at most for each breath. "
            + "If not, it counts a long apnea again and again."
    )]
    public bool Saturating { get; init; }

    [Parameter("The width of the event register, which wraps.", Min = 1, Max = 32)]
    public int RegisterBits { get; init; } = 12;

    [Parameter(
        "The current that charges the oscillator's capacitor, and that which discharges it.",
        Unit = "A",
        Min = 1e-12,
        Max = 1e-6
    )]
    public double OscillatorCurrent { get; init; } = 0.2e-9;

    [Parameter("The oscillator's capacitor.", Unit = "F", Min = 1e-13, Max = 1e-9)]
    public double OscillatorCapacitance { get; init; } = 1e-12;

    [Parameter(
        "The hysteresis window of the oscillator's comparator: the height of its sawtooth.",
        Unit = "V",
        Min = 0.01,
        Max = 20
    )]
    public double OscillatorWindow { get; init; } = 2;

    [Parameter("Sigma of the clock's frequency from die to die, after trimming.", Max = 0.15, Ideal = 0)]
    public double FrequencyError { get; init; } = 0.01;

    [Parameter("The bias of the oscillator's comparator.", Unit = "A", Max = 1e-3)]
    public double ComparatorCurrent { get; init; } = 200e-9;

    [Parameter(
        "Capacitance that a flip-flop switches when it is clocked, and again when it toggles; "
            + "auto takes it from the process.",
        Unit = "F",
        Max = 1e-9
    )]
    public double? FlipFlopCapacitance { get; init; }

    [Parameter("The supply.", Unit = "V", Min = 0.2, Max = 20)]
    public double Supply { get; init; } = 5;

    /// <summary>The sawtooth's period is V·C·(1/Ibp + 1/Ibn) (eq. 3.5), and a flip-flop halves its frequency.</summary>
    public double Clock => OscillatorCurrent / (4 * OscillatorWindow * OscillatorCapacitance);

    public override Timing? InputTiming => Timing.Events;

    internal override SourceParameters UsualSource => new AirflowSource();

    public override string? Conflict()
    {
        if (EventBit >= Bits)
        {
            return $"a counter of {Bits} bits has no bit {EventBit}. Lower `event_bit`, or raise `bits`.";
        }

        if (OscillatorWindow > Supply)
        {
            return "the oscillator's sawtooth does not fit within the supply. Lower `oscillator_window`.";
        }

        if (Math.ScaleB(1, EventBit) / Clock < 1)
        {
            return $"at a clock of {Quantity.Format(Clock, "Hz")} the event bit rises within a second, so every "
                + "breath would count. Lower `oscillator_current`, or raise `event_bit`.";
        }

        return null;
    }

    public override Block Build(BlockContext context) => new ApneaCounter(this, context);
}
