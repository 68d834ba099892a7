using System.Globalization;
using System.Text.RegularExpressions;
using Nanowatt.Chains;
using Nanowatt.Formats.Exports;

namespace Nanowatt.Tests.Formats.Exports;

/// <summary>Exported converters in Icarus Verilog and Verilator.</summary>
public sealed class VerilogExportTests : IDisposable
{
    private const string Redundant = "bits=6 weights=[28,16,9,5,3,2,1]";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("sar", "mismatch=0.03 comparator_offset=3m")]
    [InlineData("sar", "switching=monotonic mismatch=0.03")]
    [InlineData("sar", "switching=merged bits=20")]
    [InlineData("sar", "switching=split differential=true sampling_noise=10u")]
    [InlineData("sar", "switching=precharged unipolar=true bits=1")]
    [InlineData("sar", "bridge_bits=4 bridge_parasitic=5f")]
    [InlineData("sar", Redundant + " dac_time_constant=40u hold_leakage=1p")]
    [InlineData("sar", "hold_capacitance=10p switch=nmos switch_capacitance=20f sample_rate=1M")]
    [InlineData("sar", "differential=true sample_rate=100M bits=12")]
    [InlineData("quantiser", "bits=8")]
    [InlineData("measured", "bits=3 noise=0.4 transitions=[0.7,2.2,2.2,4,5.3,6,6.9]")]
    [InlineData("sar-2b-step", "bits=8")]
    public void Icarus_gives_the_blocks_own_codes(string type, string settings)
    {
        var run = Simulate(Text(Of(type, settings)));
        Assert.True(run.ExitCode == 0, run.Out + run.Error);
        Assert.Contains("PASS: all 256 codes match", run.Out, StringComparison.Ordinal);
    }

    [Fact]
    public void The_expected_codes_are_those_of_a_run_of_that_die_with_no_noise()
    {
        var chain = Of("sar", "mismatch=0.05 sampling_noise=0 comparator_noise=0");
        var checks = Regex.Matches(Text(chain, seed: 7), @"check\((\S+), \S+, (\d+)\);");
        double[] Column(int group) => [.. checks.Select(check => Number(check.Groups[group].Value))];
        var job = new ExportJob(chain, "x.sv", new ExportOptions { Seed = 7 });
        Assert.Equal(new LoneBlock(job, job.Block.Parameters).Convert(Column(1)), Column(2));
        Assert.NotEqual(Text(chain, seed: 8).Split("up[0]")[1], Text(chain, seed: 7).Split("up[0]")[1]);
    }

    [Fact]
    public void The_bench_fails_on_a_wrong_weight()
    {
        var run = Simulate(Text(Of("sar", "")).Replace("up[3] = ", "up[3] = 1.02 * ", StringComparison.Ordinal));
        Assert.NotEqual(0, run.ExitCode);
        Assert.Contains("codes differ", run.Out, StringComparison.Ordinal);
    }

    // Both codes are rounded, which adds a sixth of a step squared.
    [Theory]
    [InlineData("sar", "range=1.024 sampling_noise=3m")]
    [InlineData("measured", "noise=3")]
    public void The_parameter_turns_on_the_blocks_noise(string type, string settings)
    {
        string printed = Simulate(Text(Of(type, settings), conversions: 2000), "-Pnanowatt_adc_bench.NOISE=1").Out;
        double unclipped = Math.Asin(1 / 1.02) * 2 / Math.PI;
        Preset.Near(Math.Sqrt((9 + (1.0 / 6)) * unclipped), Number(printed.Split(' ')[2]), 0.08);
    }

    [Theory]
    [InlineData("sar", Redundant + " switch=nmos switch_capacitance=20f differential=true")]
    [InlineData("quantiser", "bits=4")]
    public void Verilator_accepts_the_model_whatever_the_names(string type, string settings)
    {
        var chain = Of(type, settings) with { Name = "a\n`include \"b\" /* verilator" };
        scratch.Write("x.sv", Text(chain with { Blocks = [chain.Blocks[0] with { Name = "2nd-µ" }] }));
        Assert.Contains("module nanowatt_2nd__ ", File.ReadAllText(scratch["x.sv"]), StringComparison.Ordinal);
        Needs.Run(Needs.Program("verilator"), ["--lint-only", "x.sv"], scratch.Folder);
    }

    [Theory]
    [InlineData("sigma-delta", "", "from that sample alone")]
    [InlineData("sar-noise-shaping", "", "from that sample alone")]
    [InlineData("level-crossing", "", "from that sample alone")]
    [InlineData("ac-amplifier", "", "volts into codes")]
    [InlineData("quantiser", "bits=24", "16 bits at most")]
    public void The_rest_is_refused_by_name(string type, string settings, string why)
    {
        string message = Assert.Throws<NanowattException>(() => Text(Of(type, settings))).Message;
        Assert.Contains($"{type}, has no SystemVerilog model", message, StringComparison.Ordinal);
        Assert.Contains(why, message, StringComparison.Ordinal);
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static string Text(Chain chain, long seed = 1, int? conversions = null) =>
        VerilogExport.Text(new ExportJob(chain, "x.sv", new ExportOptions { Seed = seed, Conversions = conversions }));

    private Chain Of(string type, string settings) =>
        Preset.With(
            scratch.Write("chain.toml", $"[[block]]\nname = \"adc\"\ntype = \"{type}\"\n"),
            [.. settings.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(setting => $"adc.{setting}")]
        );

    private Call Simulate(string text, params string[] flags)
    {
        scratch.Write("x.sv", text);
        Needs.Run(Needs.Program("iverilog"), ["-g2012", .. flags, "-o", "x", "x.sv"], scratch.Folder);
        return Needs.Start(Needs.Program("vvp"), ["x"], scratch.Folder);
    }
}
