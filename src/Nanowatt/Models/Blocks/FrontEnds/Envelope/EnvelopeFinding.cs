using Nanowatt.Results;
using Nanowatt.Signals;

namespace Nanowatt.Blocks.FrontEnds.Envelope;

/// <summary>An envelope detector's datasheet.</summary>
/// <param name="Gain">The output over a tone's peak.</param>
/// <param name="GainInStep">The least gain for a tone at a tenth of the clock.</param>
/// <param name="Error">The rms distance of the mean outputs from the line of that gain.</param>
/// <param name="Ripple">The rms of ripple and noise for a full-scale tone.</param>
/// <param name="Corner">The envelope frequency that loses 3 dB.</param>
/// <param name="Amplitudes">The tones' peaks.</param>
/// <param name="Outputs">The mean output for each.</param>
internal sealed record EnvelopeFinding(
    double Gain,
    double GainInStep,
    double Error,
    double Ripple,
    double Corner,
    double[] Amplitudes,
    double[] Outputs
) : Finding
{
    public const string JsonKey = "envelope";

    public override string Key => JsonKey;

    public override void Write(Metrics group) =>
        group
            .Set("gain", Gain)
            .Set("gain_in_step", GainInStep)
            .Set("amplitude_error_v", Error)
            .Set("ripple_v", Ripple)
            .Set("corner_hz", Corner);

    public override IEnumerable<Line> Describe()
    {
        string inStep = $"down to {Quantity.Fixed(GainInStep, "", 3)} in step with the clock";
        string corner = Quantity.Format(Corner, "Hz");
        yield return new Line("Envelope", $"gain {Quantity.Fixed(Gain, "", 3)} ({inStep}), corner {corner}");

        string error = Quantity.Format(Error, "V", 2);
        string ripple = Quantity.Format(Ripple, "V", 2);
        yield return new Line("", $"amplitude error {error} rms, ripple and noise {ripple} rms at full scale");
    }

    public override IEnumerable<Plot> Plots() =>
        [
            new Plot(
                "Envelope of a steady tone",
                new Axis("Tone peak", "V"),
                new Axis("Output", "V"),
                [new Series("output", Amplitudes, Outputs, SeriesStyle.LineAndPoints)]
            ),
        ];
}
