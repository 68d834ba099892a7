using System.Runtime.CompilerServices;
using Nanowatt.Chains;
using Nanowatt.Parameters;
using Nanowatt.Signals;

namespace Nanowatt.Blocks.Digital.GainCalibration;

[BlockType(
    "calibration-tone",
    BlockRole.FrontEnd,
    "Wires each electrode to its own amplifier against the board's reference, "
        + "so that each sees the whole common mode, and starts the run with a test tone on all of them."
)]
internal sealed record CalibrationToneParameters : BlockParameters
{
    [Parameter("The tone's peak.", Unit = "V", Min = 1e-6, Max = 1)]
    public double Amplitude { get; init; } = 3e-3;

    [Parameter("The tone's frequency; choose one where the signal is weak.", Unit = "Hz", Min = 1, Max = 1e4)]
    public double Frequency { get; init; } = 80;

    [Parameter("How long it lasts.", Unit = "s", Min = 0.1, Max = 1000)]
    public double Duration { get; init; } = 4;

    [Parameter("The power of the stimulation channel while it makes the tone.", Unit = "W", Max = 1)]
    public double Power { get; init; } = 20e-6;

    /// <summary>Tells the calibration which tone to look for.</summary>
    public static Port<CalibrationToneParameters> Port { get; } = new("test tone", "a gain-calibration block");

    public override string InputUnit => "V";

    public override bool TakesManyChannels => true;

    public override double MinimumInputRate => 2.5 * Frequency;

    internal override IReadOnlyList<Port> Drives => [Port];

    public override Block Build(BlockContext context) => new CalibrationTone(this, context);
}

internal sealed class CalibrationTone : Block
{
    private readonly CalibrationToneParameters parameters;
    private readonly Chunk output;
    private Oscillator tone;

    public CalibrationTone(CalibrationToneParameters parameters, BlockContext context)
    {
        this.parameters = parameters;
        context.Drive(CalibrationToneParameters.Port, parameters);
        output = new Chunk(
            context.Input with
            {
                Codes = null,
                HasCommonMode = false,
                HasSlope = false,
                TracksSource = false,
            }
        );
        tone = new Oscillator(parameters.Frequency / Output.Rate, 0);
        context.Energy("tone").Spend(parameters.Power * Math.Min(parameters.Duration, context.Run.Duration));
    }

    public override SignalInfo Output => output.Info;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Chunk Process(Chunk input)
    {
        output.Begin(input.Length);
        for (int i = 0; i < input.Length; i++)
        {
            double common =
                (input.Info.HasCommonMode ? input.CommonMode[i] : 0)
                + (input.Position + i < parameters.Duration * Output.Rate ? parameters.Amplitude * tone.Next().Sin : 0);
            for (int channel = 0; channel < output.Channels; channel++)
            {
                output[channel][i] = input[channel][i] + common;
            }
        }

        return output;
    }
}
