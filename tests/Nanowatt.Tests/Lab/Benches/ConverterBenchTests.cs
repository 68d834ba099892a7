using Nanowatt.Benches;
using Nanowatt.Chains;
using Nanowatt.Formats.Chains;
using Nanowatt.Measurements;
using Nanowatt.Tests.Engine.Measurements;

namespace Nanowatt.Tests.Lab.Benches;

public sealed class ConverterBenchTests
{
    private static readonly Chain Ideal = Presets.Load("ideal");

    [Theory]
    [InlineData(8)]
    [InlineData(10)]
    [InlineData(16)]
    [InlineData(24)]
    public void An_ideal_quantiser_gives_the_textbook_sndr(int bits)
    {
        var sheet = VirtualBench.Test(Ideal.With("bits", bits));

        Assert.Equal((6.02 * bits) + 1.76, sheet.Figure("sndr_db"), 0.3);
        Assert.Equal("quantisation", sheet.Metrics.Text("limit"));
        Assert.Empty(sheet.Warnings);
    }

    [Fact]
    public void An_ideal_quantiser_has_no_static_error()
    {
        var sheet = VirtualBench.Test(Ideal);

        Assert.All(
            (string[])["dnl.min_lsb", "dnl.max_lsb", "inl.min_lsb", "inl.max_lsb", "offset_lsb", "gain_error"],
            key => Assert.Equal(0, sheet.Figure(key), 0.005)
        );
        Assert.Equal((1, 1022), (sheet.Figure("dnl.first_code"), sheet.Figure("dnl.last_code")));
    }

    [Theory]
    [InlineData("100")]
    [InlineData("499")]
    [InlineData("2.1k")]
    [InlineData("0.05")]
    public void Any_tone_is_measured_within_2_percent_of_where_it_was_asked_for(string tone)
    {
        var json = Call.Json("test", "ideal", "--tone", tone, "--amplitude", "-20");

        Assert.Equal(1, json.Number("tone_hz") / Nanowatt.Signals.Quantity.Parse(tone, "Hz"), 0.02);
        Assert.Equal(41.96, json.Number("sndr_db"), 0.5);
        Assert.Equal(0, json.At("warnings").GetArrayLength());
    }

    [Fact]
    public void Every_preset_is_tested_without_a_false_tone_or_says_why_not()
    {
        foreach (var chain in Presets.Names.Select(Presets.Load))
        {
            if (chain.Blocks.All(block => block.Parameters.Bench is null))
            {
                Assert.Contains("nanowatt run", Call.Refusal("test", chain.Name), StringComparison.Ordinal);
                continue;
            }

            var sheet = VirtualBench.Test(chain, new BenchOptions { HitsPerCode = 8 });
            Assert.False(
                sheet.Figure("sndr_db") < 30
                    && !sheet.Warnings.Any(warning => warning.Contains("offset drifts", StringComparison.Ordinal)),
                $"{chain.Name}: {sheet}"
            );
            Assert.NotEmpty(sheet.Page.Verdict);
        }
    }

    [Fact]
    public void Each_halving_of_the_band_gains_3_dB() =>
        Assert.Equal(
            61.86 + 6.02,
            VirtualBench
                .Test(
                    Ideal,
                    new BenchOptions
                    {
                        Samples = 65536,
                        Analysis = new() { Bandwidth = 125 },
                    }
                )
                .Figure("sndr_db"),
            0.5
        );

    [Fact]
    public void The_figures_of_merit_follow_their_definitions()
    {
        var json = Call.Json("test", "sar");
        double power = json.Number("power.total_w"),
            band = json.Number("bandwidth_hz");

        Assert.Equal(1, json.Number("walden_fom_j") / (power / Math.Pow(2, json.Number("enob")) / (2 * band)), 1e-9);
        Assert.Equal(json.Number("sndr_db") + (10 * Math.Log10(band / power)), json.Number("schreier_fom_db"), 1e-9);
    }

    [Theory]
    [InlineData("sar", 8192)]
    [InlineData("sar", 20000)]
    [InlineData("ecg-patch", 4096)]
    public void A_session_with_one_key_gives_the_very_figure_of_the_whole_test(string preset, int samples)
    {
        var (chain, options) = (Presets.Load(preset), new BenchOptions { Samples = samples, HitsPerCode = 16 });
        var whole = VirtualBench.Test(chain, options with { Seed = 7 }).Metrics;
        foreach (string key in whole.Keys.Where(key => key != "cross_check_sndr_db"))
        {
            var session = new BenchSession(chain, options, [key]);
            session.Test(3);

            Assert.True(whole.Number(key) == session.Test(7).Metrics.Number(key), key);
        }
    }

    [Theory]
    [InlineData(Stimulus.Sine, "sndr_db", "sfdr_db", "thd_db", "tone_hz")]
    [InlineData(Stimulus.TwoTone, "sndr_db", "imd.imd3_dbc")]
    [InlineData(Stimulus.Ramp, "dnl.max_lsb", "inl.min_lsb")]
    public void The_codes_of_a_test_give_its_figures_when_analysed_blind(Stimulus stimulus, params string[] keys)
    {
        var tested = VirtualBench.Test(
            Presets.Load("sar"),
            new BenchOptions { Analysis = new() { Stimulus = stimulus } }
        );
        var analysed = Analyzer.Analyze(tested.Capture!);

        Assert.All(keys, key => Assert.Equal(tested.Figure(key), analysed.Figure(key), 0.02));
    }

    [Fact]
    public void Out_writes_the_codes_with_their_times()
    {
        using var scratch = new Scratch();
        Call.Json("test", "ideal", "--samples", "256", "--out", scratch["codes.csv"]);
        string[] lines = File.ReadAllLines(scratch["codes.csv"]);

        Assert.Equal(("time_s,code (10 bit)", 257), (lines[0], lines.Length));
        Assert.StartsWith("0.001,", lines[2], StringComparison.Ordinal);
    }

    [Fact]
    public void A_system_says_which_parts_were_tested()
    {
        var through = Call.Json("test", "ecg-patch", "--block", "afe..adc");

        Assert.Contains(
            "adc (sar) and afe (chopper-amplifier), each alone",
            Call.Tool("test", "ecg-patch").Out,
            StringComparison.Ordinal
        );
        Assert.True(through.Number("power.blocks.afe") > 0);
        Assert.InRange(Call.Json("test", "ecg-patch").Number("sndr_db") - through.Number("sndr_db"), 0, 3);
    }

    [Theory]
    [InlineData("no converter or front end", "qrs")]
    [InlineData("is no converter or front end", "ecg-patch", "--block", "radio")]
    [InlineData("no block that feeds", "ecg-patch", "--block", "radio..adc")]
    [InlineData("less than one cycle", "ideal", "--tone", "0.1", "--samples", "1024")]
    [InlineData("outside the band", "ideal", "--tone", "200", "--bandwidth", "100")]
    [InlineData("nothing in this test calibrates", "ideal", "--save-model", "never-written.toml")]
    [InlineData("Test it with a sine", "ideal", "--stimulus", "ramp", "--set", "bits=30")]
    [InlineData("--noise-from", "afe-8ch", "--tone", "1M")]
    public void A_test_that_cannot_be_made_is_refused_with_its_cause(string cause, params string[] arguments) =>
        Assert.Contains(cause, Call.Refusal(["test", .. arguments]), StringComparison.Ordinal);
}
