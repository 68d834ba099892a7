using CsCheck;
using Nanowatt.Blocks.Converters.Pipeline;
using Nanowatt.Chains;
using Nanowatt.Signals;
using static Nanowatt.Tests.Models.Blocks.Converters.Pipeline.PipelineRig;

namespace Nanowatt.Tests.Models.Blocks.Converters.Pipeline;

public class RawCaptureTests
{
    private const int Calibration = 26 * 1024;
    private const int Normal = 4096;

    private static readonly PipelineParameters Chip = Preset("pipeline-14b") with { CalibrationSamples = Calibration };
    private static readonly double[] Tone = Rig.Sine(4.7013e6, 0.57, Chip.SampleRate, Calibration + Normal);
    private static readonly Chunk Raw = Rig.Run(Chip with { RawOutput = true }, Tone, Chip.SampleRate).Output;

    [Fact]
    public void The_whole_bench_procedure_works_from_the_command_line()
    {
        using var scratch = new Scratch();
        string[] brief = ["--set", "adc.calibration_samples=51200", "--set", "source.duration=1.3 ms"];
        Assert.Equal(
            0,
            Call.Tool([
                "run",
                "pipeline-14b",
                "--set",
                "adc.raw_output=true",
                .. brief,
                "--out",
                scratch["raw.csv"],
            ]).ExitCode
        );

        var captured = Call.Json(
            "analyze",
            scratch["raw.csv"],
            "--chain",
            "pipeline-14b",
            "--save-model",
            scratch["chip.toml"]
        );
        var simulated = Call.Json("test", "pipeline-14b", "--amplitude", "-0.915");

        Assert.Equal(51200, captured.Number("calibration.samples"));
        Assert.Equal(4.7012e6, captured.Number("tone_hz"), 1e3);
        Assert.Equal(simulated.Number("uncalibrated.sndr_db"), captured.Number("uncalibrated.sndr_db"), 0.5);
        Assert.Equal(simulated.Number("sndr_db"), captured.Number("sndr_db"), 0.5);
        Assert.Equal(
            simulated.Number("sndr_db"),
            Call.Json("test", scratch["chip.toml"], "--amplitude", "-0.915").Number("sndr_db"),
            0.5
        );
    }

    [Fact]
    public void Decoding_the_raw_codes_gives_the_very_codes_that_the_converter_does()
    {
        var decoded = Decode(Columns());
        double[] Converted(PipelineParameters design) => Rig.Run(design, Tone, Chip.SampleRate).Values[Calibration..];

        Assert.Empty(decoded.Warnings);
        Assert.Equal(Converted((PipelineParameters)decoded.Updated!), decoded.Codes);
        Assert.Equal(Converted((PipelineParameters)Chip.WithoutCalibration()!), decoded.Uncalibrated);
    }

    [Fact]
    public void Columns_may_come_in_any_order_and_case_with_bits_as_signs()
    {
        var altered = Columns()
            .Reverse()
            .ToDictionary(
                column => $" {column.Key.ToUpperInvariant()}[4:0]",
                column => column.Key[1] == 'n' ? [.. column.Value.Select(bit => (2 * bit) - 1)] : column.Value
            );

        Assert.Equal(Decode(Columns()).Codes, Decode(altered).Codes);
    }

    [Fact]
    public void A_capture_may_start_between_the_two_conversions_of_a_sample() =>
        Assert.Equal(Decode(Columns(2..)).Codes, Decode(Columns(1..)).Codes);

    [Fact]
    public void Normal_conversions_alone_take_saved_coefficients_or_are_warned_of()
    {
        var whole = Decode(Columns());
        var normal = Columns(Calibration..);
        normal.Remove("step");
        normal.Remove("repeat");

        Assert.Equal(whole.Codes, Decode(normal, (PipelineParameters)whole.Updated!).Codes);
        Assert.Contains("nominal weights", Assert.Single(Decode(normal).Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void Held_pairs_alone_are_measured_at_half_the_rate()
    {
        var decoded = Decode(Columns(..Calibration));

        Assert.Equal((25e6, 14 * 1024 / 2), (decoded.Rate, decoded.Codes.Length));
        Assert.Contains("half the rate", Assert.Single(decoded.Warnings), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("inverted", "polarity")]
    [InlineData("late", "one conversion")]
    [InlineData("missing", "no column 'sn2'")]
    [InlineData("too high", "sample 8 of column 'code2' is 13")]
    [InlineData("empty", "sample 8 of column 'flash' is empty")]
    [InlineData("other chip", "column 'code7'")]
    public void A_faulty_capture_is_refused_with_its_cause(string fault, string cause)
    {
        var table = Columns();
        _ = fault switch
        {
            "inverted" => table["pn1"] = [.. table["pn1"].Select(bit => 1 - bit)],
            "late" => table["pn1"] = [0, 0, .. table["pn1"][..^2]],
            "missing" => table.Remove("sn2"),
            "too high" => table["code2"][7] = 13,
            "empty" => table["flash"][7] = double.NaN,
            _ => (object)(table["code7"] = table["code6"]),
        };

        Assert.Contains(cause, Assert.Throws<NanowattException>(() => Decode(table)).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Cut_and_altered_captures_are_decoded_or_refused_but_never_crash() =>
        Gen.Select(
                Gen.Int[0, Calibration + Normal],
                Gen.Int[0, 1500],
                Gen.Select(Gen.Int[0, Raw.Channels - 1], Gen.Int[0, 1499], Gen.Int[-1, 5]).Array[0, 4]
            )
            .ForAll(100, drawn =>
            {
                var (first, length, changes) = drawn;
                var table = Columns(first..Math.Min(first + length, Raw.Length));
                foreach (var (column, row, value) in changes.Where(change => change.Item2 < table["step"].Length))
                {
                    table[Raw.Info.Channels[column]][row] = value;
                }

                var error = Record.Exception(() =>
                    Assert.All(Decode(table).Codes, code => Assert.InRange(code, 0, 16383))
                );
                Assert.True(error is null or NanowattException, error?.ToString());
            });

    [Fact]
    public void A_raw_run_that_ends_within_the_calibration_says_so() =>
        Assert.Contains(
            Rig.Run(Chip with { RawOutput = true }, Tone[..4000], Chip.SampleRate).Result.Warnings,
            warning => warning.Contains("ended in calibration step 2 of 5", StringComparison.Ordinal)
        );

    private static Dictionary<string, double[]> Columns(Range? rows = null) =>
        Raw
            .Info.Channels.Index()
            .ToDictionary(column => column.Item, column => Raw[column.Index][rows ?? ..].ToArray());

    private static DecodedCapture Decode(Dictionary<string, double[]> table, PipelineParameters? chip = null) =>
        (chip ?? Chip).DecodeCapture([.. table.Keys], [.. table.Values], false);
}
