using Nanowatt.Chains;
using Nanowatt.Circuits;
using Nanowatt.Parameters;

namespace Nanowatt.Blocks.FrontEnds.AcCoupled;

[BlockType(
    "ac-amplifier",
    BlockRole.FrontEnd,
    "An inverting, AC-coupled amplifier: an OTA with capacitive feedback and a pseudo-resistor. "
        + "Its output is taken from mid-rail."
)]
internal sealed record AcAmplifierParameters : BlockParameters
{
    [Parameter("C1. The gain is C1/C2.", Unit = "F", Min = 1e-14, Max = 1e-6)]
    public double InputCapacitance { get; init; } = 75e-12;

    [Parameter("C2.", Unit = "F", Min = 1e-14, Max = 1e-6)]
    public double FeedbackCapacitance { get; init; } = 5e-12;

    [Parameter("Req, the pseudo-resistor across C2, which sets the low corner.", Unit = "Ω", Min = 1e6, Max = 1e15)]
    public double FeedbackResistance { get; init; } = 1e12;

    [Parameter("CL, which sets the high corner.", Unit = "F", Min = 1e-14, Max = 1e-6)]
    public double LoadCapacitance { get; init; } = 10e-12;

    [Parameter(
        "The OTA's whole current. Half of it is the input pair's, which sets the transconductance and the noise.",
        Unit = "A",
        Min = 1e-11,
        Max = 1e-2
    )]
    public double BiasCurrent { get; init; } = 5e-6;

    [Parameter("The OTA's gain at DC.", Unit = "dB", Min = 20, Max = 160, Ideal = double.PositiveInfinity)]
    public double OpenLoopGain { get; init; } = 80;

    [Parameter("The supply. The output clips at half of it, either way.", Unit = "V", Min = 0.2, Max = 20)]
    public double Supply { get; init; } = 5;

    /// <summary>Eq. 3.1.</summary>
    public double Gain => InputCapacitance / FeedbackCapacitance;

    /// <summary>In hertz (eq. 3.2).</summary>
    public double LowCorner => 1 / (2 * Math.PI * FeedbackResistance * FeedbackCapacitance);

    /// <summary>In hertz (eq. 3.3). The circuit's own is lower, since C2 loads the OTA too.</summary>
    public double HighCorner => Transconductance / (2 * Math.PI * Gain * LoadCapacitance);

    /// <summary>That of the input pair, in weak inversion.</summary>
    public double Transconductance => BiasCurrent / 2 / WeakInversion.PairVoltage;

    public override string InputUnit => "V";

    public override BenchSetup Bench =>
        new(32 * HighCorner, Supply / 2 / Gain)
        {
            Supply = Supply,
            NoiseFrom = HighCorner / 1000,
            Bandwidth = HighCorner,
        };

    public override Block Build(BlockContext context) => new AcAmplifier(this, context);
}
