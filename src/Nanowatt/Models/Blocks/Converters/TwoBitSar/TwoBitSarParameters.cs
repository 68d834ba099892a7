using Nanowatt.Chains;
using Nanowatt.Parameters;
using Nanowatt.Signals;

namespace Nanowatt.Blocks.Converters.TwoBitSar;

[BlockType(
    "sar-2b-step",
    BlockRole.Converter,
    "An asynchronous SAR converter that decides two bits a step, "
        + "with R-2R ladders, a C-3C auxiliary DAC and a time-domain comparator."
)]
internal sealed record TwoBitSarParameters : BlockParameters
{
    [Parameter("Resolution; an even number.", Min = 2, Max = 16)]
    public int Bits { get; init; } = 10;

    [Parameter("The sampling clock.", Unit = "Hz", Min = 0.01, Max = 1e9)]
    public double SampleRate { get; init; } = 100e3;

    [Parameter(
        "The supply, which is the reference too. The differential range is twice this, peak to peak.",
        Unit = "V",
        Min = 0.3,
        Max = 5
    )]
    public double Supply { get; init; } = 0.6;

    [Parameter("The ladders' unit resistor.", Unit = "Ω", Min = 100, Max = 1e9)]
    public double UnitResistance { get; init; } = 577e3;

    [Parameter(
        "Sigma of one unit resistor. "
            + "Halving it takes four times the area, which the drivers must charge; 0 turns it off.",
        Max = 0.1,
        Ideal = 0
    )]
    public double Mismatch { get; init; } = 0.0058 / 3;

    [Parameter("The share of the active time for which the ladders' current is counted.", Min = 0.01, Max = 1)]
    public double LadderDuty { get; init; } = 1;

    [Parameter(
        "The wait for the ladders before each comparison, in units of `unit_resistance` × `bottom_plate_capacitance`.",
        Min = 0.1,
        Max = 100
    )]
    public double Settling { get; init; } = 8.75;

    [Parameter("The hold capacitor.", Unit = "F", Min = 1e-14, Max = 1e-9)]
    public double HoldCapacitance { get; init; } = 1.44e-12;

    [Parameter(
        "The hold capacitor's bottom plate, which loads the ladder and filters its noise.",
        Unit = "F",
        Min = 1e-15,
        Max = 1e-10
    )]
    public double BottomPlateCapacitance { get; init; } = 84e-15;

    [Parameter(
        "The parasitic on the hold capacitor's top plate, which shrinks the residue but not the auxiliary level.",
        Unit = "F",
        Max = 1e-11,
        Ideal = 0
    )]
    public double TopPlateCapacitance { get; init; } = 1e-15;

    [Parameter("C of the C-3C DAC.", Unit = "F", Min = 1e-15, Max = 1e-9)]
    public double AuxiliaryCapacitance { get; init; } = 360e-15;

    [Parameter(
        "The process's sigma for a capacitor of 1 fF, which falls with the root of the size.",
        Max = 0.2,
        Ideal = 0
    )]
    public double Matching { get; init; } = 0.02;

    [Parameter("The comparator's input capacitance.", Unit = "F", Max = 1e-11)]
    public double ComparatorCapacitance { get; init; } = 16e-15;

    [Parameter(
        "Rms input noise of one delay line. Halving it takes four times the charge; 0 turns it off.",
        Unit = "V",
        Max = 0.1,
        Ideal = 0
    )]
    public double ComparatorNoise { get; init; } = 144e-6;

    [Parameter(
        "Sigma of one delay line's input offset, on each edge. "
            + "Halving it takes four times the gate area. 0 turns it off, at the cost of 10 µV.",
        Unit = "V",
        Max = 0.1,
        Ideal = 0
    )]
    public double ComparatorOffset { get; init; } = 100e-6;

    [Parameter("A delay line's delay at no input. A larger input decides sooner.", Unit = "s", Min = 1e-11, Max = 1)]
    public double ComparatorDelay { get; init; } = 256e-9;

    [Parameter("The logic's delay in each step.", Unit = "s", Max = 1)]
    public double LogicDelay { get; init; } = 20e-9;

    [Parameter("The sampling switch's resistance at mid-scale.", Unit = "Ω", Max = 1e7, Ideal = 0)]
    public double SwitchResistance { get; init; } = 20e3;

    [Parameter(
        "The share by which that resistance is higher at full scale, for all its bootstrapping.",
        Max = 2,
        Ideal = 0
    )]
    public double SwitchNonlinearity { get; init; } = 0.19;

    [Parameter(
        "The share of a full-scale sample that the switch's channel charge takes away. "
            + "By the body effect it grows with the square of the input.",
        Max = 0.1,
        Ideal = 0
    )]
    public double ChargeInjection { get; init; } = 0.0018;

    [Parameter("Rms error of the sampling instant.", Unit = "s", Max = 1, Ideal = 0)]
    public double Jitter { get; init; }

    [Parameter("Capacitance that working one switch takes, at 180 nm.", Unit = "F", Max = 1e-10)]
    public double SwitchCapacitance { get; init; } = 27e-15;

    [Parameter("Capacitance of one bit's driver, at 180 nm.", Unit = "F", Max = 1e-10)]
    public double DriverCapacitance { get; init; } = 74e-15;

    [Parameter("Capacitance that each of the two phase detectors switches in a step.", Unit = "F", Max = 1e-10)]
    public double DetectorCapacitance { get; init; } = 25e-15;

    [Parameter("Capacitance that the logic switches in each step, at 180 nm.", Unit = "F", Max = 1e-9)]
    public double LogicCapacitance { get; init; } = 750e-15;

    [Parameter("Leakage current, which flows in sleep too.", Unit = "A", Max = 1e-3)]
    public double Leakage { get; init; } = 9.67e-9;

    [Parameter(
        "The technology node. The energy of the logic, the drivers and the switched capacitors goes with its square.",
        Unit = "m",
        Min = 10e-9,
        Max = 1e-6
    )]
    public double Process { get; init; } = 180e-9;

    public int Steps => Bits / 2;

    public double Range => 2 * Supply;

    /// <summary>The seconds that a step takes besides the comparison.</summary>
    public double StepTime => (Settling * UnitResistance * BottomPlateCapacitance) + LogicDelay;

    /// <summary>The ladder sees the comparator's side of the hold capacitor too.</summary>
    public double LadderLoad => BottomPlateCapacitance + TopPlateCapacitance + ComparatorCapacitance;

    public double HoldNoise => Physics.SampledNoise(HoldCapacitance);

    /// <summary>The ladder's thermal noise on its load, drawn anew for each comparison.</summary>
    public double LadderNoise => Physics.SampledNoise(LadderLoad);

    public override string InputUnit => "V";

    public override BenchSetup Bench => new(SampleRate, Supply);

    public override string? Conflict()
    {
        if (Bits % 2 != 0)
        {
            return $"it decides two bits a step, so it cannot have {Bits}. Give an even number of `bits`.";
        }

        double slowest = Steps * (StepTime + ComparatorDelay);
        if (slowest * SampleRate > 1)
        {
            return $"a conversion takes up to {Quantity.Format(slowest, "s")}, which is longer than a "
                + "period of the clock. Lower `sample_rate`, `unit_resistance` or `comparator_delay`.";
        }

        return null;
    }

    public override Block Build(BlockContext context) => new TwoBitSarConverter(this, context);
}
