using Nanowatt.Chains;
using Nanowatt.Circuits;
using Nanowatt.Processes;

namespace Nanowatt.Vitals.Apnea;

/// <summary>The apnea chip's oscillator and flip-flops in a process.</summary>
internal sealed class CounterCircuit
{
    /// <summary>The flip-flops of the rhythm detector and the clock divider.</summary>
    public const int OtherFlipFlops = 5;

    // The most leakage, as a share of the oscillator's current, whose effect the trimming can take out.
    private const double MostLeakage = 0.25;

    // The comparator slews this many gates, within this share of the sawtooth's period.
    private const double ComparatorLoad = 10;
    private const double DelayShare = 0.01;

    public CounterCircuit(BlockContext context)
    {
        var chip = context.Design<ApneaCounterParameters>();
        var process = context.Process;

        // The counter, the latch of its word, and the event register. The carry ripples through the counter.
        int flipFlops = (2 * chip.Bits) + chip.RegisterBits + OtherFlipFlops;
        double gates = (flipFlops * Logic.FlipFlop) + (chip.Bits * (Logic.Xor + Logic.Nand));
        var logic = new Logic(process, chip.Supply, gates, (2 * chip.Bits) + 10, 1 / chip.Clock);
        double least = Logic.FlipFlopClock * logic.CycleCapacitance;
        FlipFlopCapacitance = context.AtLeast("flip_flop_capacitance", chip.FlipFlopCapacitance, least, "F");
        Leakage = logic.Leakage * chip.Supply;
        logic.Report(context);

        double leak = SwitchLeakage(process, chip);
        double trimmed = Math.Min(MostLeakage, SwitchLeakage(process.Nominal, chip) / chip.OscillatorCurrent);
        Speed = context.Ideal ? 1 : SpeedAt(leak / chip.OscillatorCurrent) / SpeedAt(trimmed);
        context.AtLeast("oscillator_current", chip.OscillatorCurrent, leak / MostLeakage, "A");
        context.Sizing("oscillator_leakage_a", leak);

        // Each current source needs 4·kT/q to stay saturated.
        context.CheckHeadroom("the sawtooth", chip.OscillatorWindow + (8 * process.ThermalVoltage), chip.Supply);
        double charge = ComparatorLoad * process.GateAt(chip.Supply).Capacitance * chip.Supply;
        context.AtLeast("comparator_current", chip.ComparatorCurrent, charge * 2 * chip.Clock / DelayShare, "A");

        // The trimming is no finer than the capacitor's parts match.
        double matching = process.CapacitorMismatch(chip.OscillatorCapacitance);
        context.AtLeast("frequency_error", chip.FrequencyError, matching, "");
        context.Area(process.CapacitorArea(chip.OscillatorCapacitance));
    }

    public double FlipFlopCapacitance { get; }

    /// <summary>The watts of the logic at rest.</summary>
    public double Leakage { get; }

    /// <summary>The clock at this corner and temperature, over the one that it was trimmed to.</summary>
    public double Speed { get; }

    // The switch that is off beside the capacitor has the highest threshold there is.
    private static double SwitchLeakage(Process process, ApneaCounterParameters chip) =>
        process.With(process.Technology.Flavours[0]).Devices.OffCurrent(Polarity.N, chip.OscillatorWindow / 2);

    // A leak L slows the rise and hastens the fall: the period goes with 1/(I - L) + 1/(I + L). At L = I it all but
    // stops.
    private static double SpeedAt(double leakShare) => Math.Max(0.01, 1 - (leakShare * leakShare));
}
