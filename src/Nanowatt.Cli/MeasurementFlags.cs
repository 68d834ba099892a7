using System.CommandLine;
using Nanowatt.Measurements;

namespace Nanowatt.Cli;

/// <summary>The flags that say how a record is measured.</summary>
/// <param name="command">The command that takes them.</param>
/// <param name="captured">Whether the record is a capture, and not made on the virtual bench.</param>
internal sealed class MeasurementFlags(Command command, bool captured = true)
{
    private readonly Option<string> stimulus = command.Value(
        "--stimulus",
        "sine|ramp|two-tone",
        $"The test signal. Default: {(captured ? "told from the samples" : "a sine, then a ramp")}."
    );
    private readonly Option<string>? amplitude = captured
        ? command.Value("--amplitude", "DBFS", "The applied level, for offset and gain error.")
        : null;
    private readonly Option<string>? power = captured
        ? command.Value("--power", "WATTS", "The converter's power, for the figures of merit.")
        : null;
    private readonly Option<string> bandwidth = command.Value(
        "--bandwidth",
        "HZ",
        "Count noise and distortion up to this frequency only."
    );
    private readonly Option<string> oversampling = command.Value("--osr", "N", "The same as an oversampling ratio.");
    private readonly Option<string> harmonics = command.Value(
        "--harmonics",
        "N",
        "The highest harmonic that counts as distortion. Default 5."
    );
    private readonly Option<string> window = command.Value(
        "--window",
        "NAME",
        "Use the classical method in place of the sine fit: "
            + "rectangular, hann, hamming, blackman, blackman-harris, blackman-harris7 or flat-top."
    );
    private readonly Option<string> sideBins = command.Value(
        "--side-bins",
        "N",
        "The bins on each side of a tone that the classical method counts with it. Default: the window's main lobe."
    );

    public AnalysisOptions Options(ParseResult args)
    {
        var options = new AnalysisOptions
        {
            Stimulus = args.Choice<Stimulus>(stimulus),
            Amplitude = amplitude is null ? null : args.Level(amplitude),
            Power = power is null ? null : args.Number(power, "W", 1e-15, 1e3),
            Bandwidth = args.Number(bandwidth, "Hz", 1e-6, 1e12),
            Oversampling = args.Number(oversampling, "", 1, 1e6),
            Window = args.Choice<Window>(window),
            SideBins = (int?)args.Whole(sideBins, 0, 100_000),
        };
        return options with { Harmonics = (int?)args.Whole(harmonics, 2, 50) ?? options.Harmonics };
    }
}
