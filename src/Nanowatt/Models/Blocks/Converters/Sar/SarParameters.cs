using Nanowatt.Chains;
using Nanowatt.Parameters;

namespace Nanowatt.Blocks.Converters.Sar;

/// <summary>How the bottom plates move from one decision to the next.</summary>
internal enum Switching
{
    /// <summary>Try each capacitor at the reference, and take it back if the trial was too high.</summary>
    Conventional,

    /// <summary>Each capacitor is two halves, one high and one low, so a step either way moves one half.</summary>
    Split,

    /// <summary>Both arrays start high, and the higher side lets one capacitor down.</summary>
    Monotonic,

    /// <summary>Both arrays start at the common mode, and move in opposite directions.</summary>
    Merged,

    /// <summary>Conventional trials, but the array is emptied and charged anew for every decision.</summary>
    Precharged,
}

[BlockType(
    "sar",
    BlockRole.Converter,
    "A charge-redistribution SAR converter, decided bit by bit against its mismatched capacitors."
)]
internal sealed record SarParameters : BlockParameters
{
    public const int MostDecisions = 30;

    [Parameter("Resolution of the output code.", Min = 1, Max = 20)]
    public int Bits { get; init; } = 10;

    [Parameter(
        "Conversions a second of each channel; the channels take turns on one converter.",
        Unit = "Hz",
        Min = 0.01,
        Max = 1e10
    )]
    public double SampleRate { get; init; } = 1000;

    [Parameter(
        "The input range, peak to peak. The reference is this, or half of it if differential.",
        Unit = "V",
        Min = 1e-3,
        Max = 100
    )]
    public double Range { get; init; } = 1;

    [Parameter("Whether the range starts at 0 V instead of being centred on it.")]
    public bool Unipolar { get; init; }

    [Parameter("Whether there are two arrays. Monotonic and merged switching always have two.")]
    public bool Differential { get; init; }

    [Parameter("The switching scheme.")]
    public Switching Switching { get; init; }

    [Parameter(
        "The weight of each decision in unit capacitors, largest first, for a redundant or non-binary array; "
            + "empty for binary.",
        Min = 0.01,
        Max = 1e7
    )]
    public IReadOnlyList<double> Weights { get; init; } = [];

    [Parameter("Bits in the lower half of a split array, behind a unit bridge capacitor; 0 for one array.", Max = 19)]
    public int BridgeBits { get; init; }

    [Parameter("Parasitic capacitance on the lower half's top plate.", Unit = "F", Max = 1e-9, Ideal = 0)]
    public double BridgeParasitic { get; init; }

    [Parameter(
        "Capacitance from each bottom plate to ground, with its switch and wiring, as a share of its capacitor.",
        Max = 10
    )]
    public double PlateParasitic { get; init; }

    [Parameter(
        "The least unit capacitor. It grows if `mismatch` or `sampling_noise` asks for more.",
        Unit = "F",
        Min = 1e-17,
        Max = 1e-9
    )]
    public double UnitCapacitance { get; init; } = 10e-15;

    [Parameter(
        "Sigma of one unit capacitor; auto follows from `matching` and the unit's size, and 0 turns it off.",
        Max = 0.3,
        Ideal = 0
    )]
    public double? Mismatch { get; init; }

    [Parameter(
        "The process's sigma for a capacitor of 1 fF, which falls with the root of the size.",
        Min = 1e-4,
        Max = 3
    )]
    public double Matching { get; init; } = 0.02;

    [Parameter("A separate hold capacitor; auto samples on the array.", Unit = "F", Min = 1e-16, Max = 1e-6)]
    public double? HoldCapacitance { get; init; }

    [Parameter("Rms noise on each sample; auto is kT/C, and 0 turns it off.", Unit = "V", Max = 1, Ideal = 0)]
    public double? SamplingNoise { get; init; }

    [Parameter("Rms error of the sampling instant.", Unit = "s", Max = 1, Ideal = 0)]
    public double Jitter { get; init; }

    [Parameter(
        "Gate capacitance of the NMOS sampling switch; half of its channel charge lands on the sample.",
        Unit = "F",
        Max = 1e-9,
        Ideal = 0
    )]
    public double SwitchCapacitance { get; init; }

    [Parameter("Whether a half-size dummy switch takes up the injected charge.")]
    public bool DummySwitch { get; init; }

    [Parameter("The share of the injected charge that the dummy switch misses.", Max = 1, Ideal = 0)]
    public double DummyMismatch { get; init; } = 0.1;

    [Parameter("Current that drains the held sample while it is converted.", Unit = "A", Max = 1e-3, Ideal = 0)]
    public double HoldLeakage { get; init; }

    [Parameter(
        "Time constant with which the array settles after each step; 0 for at once.",
        Unit = "s",
        Max = 1,
        Ideal = 0
    )]
    public double DacTimeConstant { get; init; }

    [Parameter(
        "Rms input noise of each decision. Halving it takes four times the charge; 0 turns it off.",
        Unit = "V",
        Max = 1,
        Ideal = 0
    )]
    public double ComparatorNoise { get; init; } = 100e-6;

    [Parameter("The comparator's input offset.", Unit = "V", Min = -1, Max = 1, Ideal = 0)]
    public double ComparatorOffset { get; init; }

    [Parameter("The comparator's standing bias; 0 for a dynamic one.", Unit = "A", Max = 1)]
    public double ComparatorCurrent { get; init; }

    [Parameter("Capacitance that the latch recharges for each decision.", Unit = "F", Max = 1e-9)]
    public double LatchCapacitance { get; init; } = 20e-15;

    [Parameter("Clock cycles in a conversion; auto is one for each decision and one to sample.", Min = 2, Max = 1000)]
    public int? Clocks { get; init; }

    [Parameter("Capacitance that the logic switches in each clock cycle.", Unit = "F", Max = 1e-8)]
    public double LogicCapacitance { get; init; } = 100e-15;

    [Parameter("The analog supply. A reference above it raises it.", Unit = "V", Min = 0.2, Max = 100)]
    public double Supply { get; init; } = 1;

    [Parameter("The logic's supply; auto is the analog one.", Unit = "V", Min = 0.2, Max = 100)]
    public double? LogicSupply { get; init; }

    [Parameter("Leakage current from the logic's supply.", Unit = "A", Max = 1)]
    public double Leakage { get; init; }

    public int Decisions => Weights.Count > 0 ? Weights.Count : Bits;

    public int ClockCycles => Clocks ?? Decisions + 1;

    public int Arrays => Differential || Switching is Switching.Monotonic or Switching.Merged ? 2 : 1;

    public double Reference => Range / Arrays;

    public double AnalogSupply => Math.Max(Supply, Reference);

    public double Centre => Unipolar ? Range / 2 : 0;

    public override string InputUnit => "V";

    public override bool TakesManyChannels => true;

    public override BenchSetup Bench => new(SampleRate, Range / 2) { Centre = Centre };

    /// <summary>A decision's nominal weight, in least significant bits of a binary array.</summary>
    public double Weight(int decision) => Weights.Count > 0 ? Weights[decision] : 1 << (Bits - 1 - decision);

    public override string? Conflict()
    {
        if (Weights.Count > MostDecisions)
        {
            return $"there are {Weights.Count} weights. Give {MostDecisions} at most.";
        }

        if (Weights.Count > 0 && Weights.Count < Bits)
        {
            return $"{Weights.Count} weights cannot resolve {Bits} bits. Give more weights, or lower `bits`.";
        }

        if (Weights.Count > 0 && Weights.Zip(Weights.Skip(1)).Any(pair => pair.Second > pair.First))
        {
            return "`weights` must not rise. List the largest first.";
        }

        if (BridgeBits >= Bits)
        {
            return $"bridge_bits = {BridgeBits} leaves none of the {Bits} bits to the upper array. Lower it, "
                + "or set it to 0.";
        }

        if (BridgeBits > 0 && (Weights.Count > 0 || Switching != Switching.Conventional))
        {
            return "a split array is binary, with conventional switching. Set bridge_bits = 0.";
        }

        if (Clocks <= Decisions)
        {
            return $"{Clocks} clocks leave none to sample after {Decisions} decisions. Raise `clocks`, "
                + "or set it to auto.";
        }

        return null;
    }

    public override Block Build(BlockContext context) => new SarConverter(this, context);
}
