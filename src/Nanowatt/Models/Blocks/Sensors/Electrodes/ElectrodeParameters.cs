using Nanowatt.Chains;
using Nanowatt.Circuits;
using Nanowatt.Parameters;

namespace Nanowatt.Blocks.Sensors.Electrodes;

/// <summary>What the reference electrode is tied to.</summary>
internal enum LegDrive
{
    /// <summary>A fixed voltage.</summary>
    Passive,

    /// <summary>An amplifier that feeds the common mode back, inverted.</summary>
    Active,
}

[BlockType(
    "electrodes",
    BlockRole.Sensor,
    "Skin electrodes with their impedance, offset, mains pickup and motion artefacts, and the right-leg drive."
)]
internal sealed record ElectrodeParameters : BlockParameters
{
    [Parameter(
        "The impedance of each electrode with the skin under it, taken as a resistance.",
        Unit = "Ω",
        Max = 1e9,
        Ideal = 0
    )]
    public double Impedance { get; init; } = 51e3;

    [Parameter(
        "The difference between a channel's two electrodes, as a share of their mean impedance.",
        Max = 2,
        Ideal = 0
    )]
    public double Imbalance { get; init; } = 0.2;

    [Parameter("The difference between their half-cell potentials.", Unit = "V", Min = -1, Max = 1, Ideal = 0)]
    public double Offset { get; init; } = 10e-3;

    [Parameter(
        "The peak of the current that the mains couples into the body; it leaves through the reference electrode.",
        Unit = "A",
        Max = 1e-4,
        Ideal = 0
    )]
    public double MainsCurrent { get; init; } = 100e-9;

    [Parameter("The mains frequency.", Unit = "Hz", Min = 10, Max = 1000)]
    public double MainsFrequency { get; init; } = 50;

    [Parameter("The right-leg drive.")]
    public LegDrive Drive { get; init; }

    [Parameter("The active drive's loop gain at DC.", Unit = "dB", Max = 100)]
    public double DriveGain { get; init; } = 40;

    [Parameter(
        "The drive amplifier's bias, which sets how much of that gain is left at the mains frequency.",
        Unit = "A",
        Min = 1e-10,
        Max = 1e-2
    )]
    public double DriveCurrent { get; init; } = 1e-6;

    [Parameter("The supply of the drive amplifier and of the test current.", Unit = "V", Min = 0.3, Max = 15)]
    public double Supply { get; init; } = 1.8;

    [Parameter("The artefact of walking, rms.", Unit = "V", Max = 1, Ideal = 0)]
    public double Motion { get; init; }

    [Parameter("The peak of the alternating current that tests the contact; 0 for none.", Unit = "A", Max = 1e-5)]
    public double TestCurrent { get; init; }

    [Parameter("The test current's frequency.", Unit = "Hz", Min = 10, Max = 1e4)]
    public double TestFrequency { get; init; } = 250;

    [Parameter(
        "When an electrode of the first channel comes loose, as the test current sees it; auto for never.",
        Unit = "s",
        Max = 1e7
    )]
    public double? LooseAt { get; init; }

    [Parameter("The impedance of a loose electrode.", Unit = "Ω", Max = 1e12)]
    public double LooseImpedance { get; init; } = 2e6;

    public override string InputUnit => "V";

    public override bool TakesManyChannels => true;

    public override double MinimumInputRate => 2.5 * Math.Max(MainsFrequency, TestCurrent > 0 ? TestFrequency : 0);

    internal override IReadOnlyList<Port> Drives =>
        TestCurrent > 0 ? [BodyMains.Port, SkinMotion.Port, ContactTest.Port] : [BodyMains.Port, SkinMotion.Port];

    internal override IReadOnlyList<Port> Listens => [ControlLines.Port];

    public override string? Conflict() =>
        LooseAt is not null && TestCurrent == 0
            ? "only a test current shows a loose electrode. Set test_current, or set loose_at to auto."
            : null;

    public override Block Build(BlockContext context) => new ElectrodeSet(this, context);
}
