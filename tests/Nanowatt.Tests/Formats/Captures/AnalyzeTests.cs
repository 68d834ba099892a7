using System.Text.Json;
using Nanowatt.Signals;
using static Nanowatt.Tests.Formats.Captures.Bench;

namespace Nanowatt.Tests.Formats.Captures;

public sealed class AnalyzeTests : IDisposable
{
    private readonly Scratch scratch = new();

    private static JsonElement Expected => JsonElement.Parse(File.ReadAllText(Needs.Data("captures/expected.json")));

    [Fact]
    public void With_no_flags_every_shared_sine_gives_its_sine_fit_SNDR()
    {
        var sines = Expected
            .EnumerateObject()
            .Where(file => file.Value.TryGetProperty("sine_fit_sndr_db", out _))
            .ToList();
        Assert.True(sines.Count >= 10);
        Assert.All(sines, file =>
            Assert.Equal(
                file.Value.Number("sine_fit_sndr_db"),
                Analyze(file.Name).Number("sndr_db"),
                file.Name.Contains("edges", StringComparison.Ordinal) ? 0.3 : 0.15
            )
        );
    }

    [Fact]
    public void The_edge_list_gives_the_codes_of_the_plain_capture_and_its_true_clock()
    {
        double[] plain = Samples(Needs.Data("captures/sar8-silicon.txt"));
        double[] listed = Samples(Needs.Data("captures/sar8-silicon-edges.csv"));
        Assert.Equal(plain, listed[..plain.Length]);
        Assert.Equal(56, 1e6 * Math.Abs((Analyze("sar8-silicon-edges.csv").Number("rate_hz") / 4e6) - 1), 10.0);
    }

    [Fact]
    public void The_classical_method_matches_genalyzer()
    {
        var files = Expected
            .EnumerateObject()
            .Where(file => file.Value.TryGetProperty("blackman_harris_5_side_bins", out _))
            .ToList();
        Assert.True(files.Count >= 3);
        Assert.All(files, file =>
        {
            var json = Analyze(file.Name, "--window", "blackman-harris", "--side-bins", "5");
            Assert.All(file.Value.At("blackman_harris_5_side_bins").EnumerateObject(), figure =>
                Assert.Equal(figure.Value.GetDouble(), json.Number(figure.Name), 0.05)
            );
        });
    }

    [Fact]
    public void Twos_complement_printed_as_unsigned_is_decoded_and_named()
    {
        var json = Analyze("hard-twos-complement-as-unsigned.txt");
        Assert.InRange(json.Number("sndr_db"), 70, 71.5);
        Assert.Contains("two's complement", json.At("warnings").ToString(), StringComparison.Ordinal);
        Assert.Equal(
            json.Number("sndr_db"),
            Analyze("hard-twos-complement-as-unsigned.txt", "--coding", "twos-complement").Number("sndr_db"),
            1e-9
        );
    }

    [Fact]
    public void Calibration_finds_the_weights_of_the_shared_SAR()
    {
        var json = Analyze("sar12-bits.csv", "--calibrate");
        double[] weights =
        [
            .. Expected
                .GetProperty("sar12-bits.csv")
                .At("weights")
                .EnumerateArray()
                .Select(weight => weight.GetDouble()),
        ];
        Assert.Equal(4.57, json.Number("uncalibrated.enob"), 0.02);
        Assert.InRange(json.Number("enob"), 11.7, 11.9);
        Assert.All(weights.Index(), bit =>
            Assert.Equal(bit.Item / weights.Sum(), json.Number($"calibration.weights.{bit.Index}"), 1e-5)
        );
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void Calibration_finds_known_weights_with_clipping_and_with_the_top_bit_a_sign(int sign)
    {
        double[] weights = [230, 121, 70, 37, 20, 11, 6, 3.3, 1.8, 1];
        var noise = new NoiseStream(1);
        int[] codes =
        [
            .. Rig.Sine(0.1234567, 0.505, 1, 4000)
                .Select(
                    (volts, n) =>
                    {
                        double rest = ((volts + 0.5) * weights.Sum()) + (0.1 * noise.Normal(n));
                        return weights.Aggregate(0, (code, weight) =>
                                (2 * code) + (rest >= weight && (rest -= weight) >= 0 ? 1 : 0)
                            ) ^ (sign << 9);
                    }
                ),
        ];

        var json = Call.Json(
            "analyze",
            scratch.Write("a.csv", Rows((code, _) => $"{Bits(code)}", codes)),
            "--calibrate"
        );

        Assert.All(weights.Index(), bit =>
            Assert.Equal(bit.Item, json.Number($"calibration.weights.{bit.Index}") * weights.Sum(), 0.3)
        );
    }

    [Theory]
    [InlineData("sar")]
    [InlineData("sar-8b")]
    [InlineData("sar-10b-soc")]
    [InlineData("ideal")]
    public void A_models_codes_give_its_test_figures_and_so_does_the_model_saved_from_them(string preset)
    {
        var tested = Call.Json("test", preset, "--out", scratch["codes.csv"]);
        var analysed = Call.Json("analyze", scratch["codes.csv"], "--save-model", scratch["chip.toml"]);
        var again = Call.Json("test", scratch["chip.toml"]);

        Assert.All(["sndr_db", "snr_db", "sfdr_db", "thd_db"], key =>
            Assert.Equal(tested.Number(key), analysed.Number(key), 0.05)
        );
        Assert.Equal(1, analysed.Number("tone_hz") / tested.Number("tone_hz"), 1e-5);
        Assert.All(["sndr_db", "snr_db"], key => Assert.Equal(tested.Number(key), again.Number(key), 0.5));
    }

    [Fact]
    public void Codes_written_by_run_give_a_model_with_the_dies_distortion_that_runs_inside_a_chain()
    {
        string[] die = ["--set", "adc.mismatch=8%"];
        var tested = Call.Json(["test", "sar", .. die]);
        Call.Json([
            "run",
            "sar",
            .. die,
            "--set",
            "source.amplitude=494mV",
            "--set",
            "source.frequency=10.37Hz",
            "--set",
            "source.duration=100s",
            "--out",
            scratch["codes.csv"],
        ]);
        var analysed = Call.Json(
            "analyze",
            scratch["codes.csv"],
            "--power",
            "2uW",
            "--save-model",
            scratch["chip.toml"]
        );
        var again = Call.Json("test", scratch["chip.toml"]);

        Assert.All(["sndr_db", "sfdr_db", "thd_db"], key =>
            Assert.Equal(tested.Number(key), analysed.Number(key), 0.5)
        );
        Assert.All(["sndr_db", "sfdr_db", "thd_db"], key => Assert.Equal(tested.Number(key), again.Number(key), 0.5));
        Assert.Equal(tested.Number("inl.max_lsb"), again.Number("inl.max_lsb"), 0.3);

        string patch = scratch.Write(
            "patch.toml",
            "[[block]]\nuse = \"chip.toml\"\nrange = \"10 mV\"\n[[block]]\ntype = \"qrs\"\n"
        );
        var run = Call.Json("run", patch);
        Assert.Equal(1, run.Number("total.qrs.f1"));
        Assert.Equal(2e-6, run.Number("total.power.blocks.adc"), 1e-12);
    }

    [Theory]
    [InlineData("codes.edf")]
    [InlineData("codes.hea")]
    public void Codes_written_as_a_recording_give_the_figures_of_the_table(string file)
    {
        string[] run = ["run", "sar", "--set", "source.frequency=10.3Hz", "--set", "source.duration=10s", "--out"];
        Call.Json([.. run, scratch["codes.csv"]]);
        Call.Json([.. run, scratch[file]]);
        JsonElement table = Call.Json("analyze", scratch["codes.csv"]),
            recording = Call.Json("analyze", scratch[file]);
        Assert.All(["tone_hz", "sndr_db", "inl.max_lsb"], key =>
            Assert.Equal(table.Number(key), recording.Number(key), 1e-6)
        );
    }

    [Theory]
    [InlineData("sar8-silicon.txt", "--bits=8")]
    [InlineData("hard-non-coherent.txt", "--bits=12")]
    [InlineData("sar12-bits.csv", "--calibrate")]
    public void The_model_of_a_shared_capture_gives_its_SNDR_at_its_level(string file, string flag)
    {
        var analysed = Analyze(file, flag, "--save-model", scratch["chip.toml"]);
        var again = Call.Json(
            "test",
            scratch["chip.toml"],
            "--amplitude",
            Invariant($"{Math.Min(-0.01, analysed.Number("amplitude_dbfs"))}")
        );
        Assert.Equal(analysed.Number("sndr_db"), again.Number("sndr_db"), 0.5);
    }

    [Fact]
    public void No_output_replaces_the_capture_or_the_other_output()
    {
        string text = Rows((code, _) => $"{code}"),
            path = scratch.Write("a.txt", text);
        Call.Refusal("analyze", path, "--save-model", path);
        Call.Refusal("analyze", path, "--report", path);
        Call.Refusal("analyze", path, "--report", scratch["b"], "--save-model", scratch["b"]);
        Assert.Equal([text], Directory.GetFiles(scratch.Folder).Select(File.ReadAllText));
    }

    public void Dispose() => scratch.Dispose();

    private static JsonElement Analyze(string file, params string[] flags) =>
        Call.Json(["analyze", Needs.Data($"captures/{file}"), .. flags]);
}
