using System.Globalization;
using System.Text.RegularExpressions;
using Nanowatt.Benches;
using Nanowatt.Chains;
using Nanowatt.Formats.Exports;
using Nanowatt.Results;
using Nanowatt.Signals;

namespace Nanowatt.Tests.Formats.Exports;

/// <summary>Exported front ends in ngspice, against the prediction and against the block as it runs.</summary>
public sealed class AmplifierNetlistTests : IDisposable
{
    private const string Small = "input_capacitance=20p feedback_capacitance=0.2p feedback_resistance=1e11 ";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("sky130", "tt", 27, "supply=1.8 bias_current=200n")]
    [InlineData("sky130", "ss", 0, Small + "supply=1.3 bias_current=2u")]
    [InlineData("sky130", "ff", 60, Small + "supply=1.5 bias_current=20u load_capacitance=100p open_loop_gain=34")]
    [InlineData("gf180", "tt", 27, Small + "supply=3.3 bias_current=5u load_capacitance=50p")]
    [InlineData("gf180", "fs", 85, Small + "supply=1.3 bias_current=20n load_capacitance=2p")]
    public void The_transistors_are_within_a_decibel_of_the_prediction(
        string process,
        string corner,
        double celsius,
        string settings
    )
    {
        var chain = Of("ac-amplifier", Invariant($"{settings} process.use={process} process.corner={corner}"))
            .With("process.temperature", celsius);
        var (predicted, printed) = Simulate(chain, Needs.Data($"pdk/{process}"));
        AssertAgree(predicted, key => Read(printed, key), 1.0, "power_w", "total_noise_v");
    }

    [Theory]
    [InlineData("chopper-amplifier", "channels=1 high_pass=0.5")]
    [InlineData("chopper-amplifier", "channels=1 high_pass=0.5 chop_frequency=0")]
    [InlineData("band-pass", "level=0 low_corner=20 high_corner=200")]
    public void A_behavioural_subcircuit_is_the_prediction(string type, string settings)
    {
        var (predicted, printed) = Simulate(Of(type, settings));
        AssertAgree(predicted, key => Read(printed, key), 0.1, "power_w", "total_noise_v");
    }

    [Theory]
    [InlineData("ac-amplifier", Small + "supply=1.8 bias_current=100n process.use=sky130")]
    [InlineData("chopper-amplifier", "channels=1 high_pass=0.5")]
    public void The_block_as_it_runs_and_the_raw_file_both_agree_with_ngspice(string type, string settings)
    {
        var chain = Of(type, settings);
        var (_, printed) = Simulate(chain, type == "ac-amplifier" ? Needs.Data("pdk/sky130") : null);
        var options = new BenchOptions
        {
            NoiseFrom = 0.5,
            Analysis = new() { Bandwidth = 100 },
        };
        var bench = new BenchSession(chain, options).Test(1).Metrics.Within("front_end")!;
        AssertAgree(bench, key => Read(printed, key), 1.0, "power_w");

        var analysed = Call.Json("analyze", scratch["x.raw"], "--save-model", scratch["afe.toml"]);
        AssertAgree(bench, key => analysed.Number($"front_end.{key}"), 1.0);
        Assert.Contains("noise_frequencies", File.ReadAllText(scratch["afe.toml"]), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("ac-amplifier", "", null, "no model cards")]
    [InlineData("ac-amplifier", "process.use=sky130", null, "--models")]
    [InlineData("ac-amplifier", "process.use=sky130", "nowhere", "does not exist")]
    [InlineData("measured-amplifier", "", null, "measured-amplifier, has no netlist")]
    [InlineData("sigma-delta", "", null, "sigma-delta, has no netlist")]
    public void What_has_no_netlist_is_refused_with_the_reason(string type, string settings, string? models, string why)
    {
        var job = new ExportJob(Of(type, settings), "x.cir", new ExportOptions { Models = models });
        var error = Assert.Throws<NanowattException>(() => AmplifierNetlist.Text(job));
        Assert.Contains(why, error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Names_stay_text()
    {
        var chain = Of("chopper-amplifier", "") with { Name = "a\n.control\nshell b" };
        string text = AmplifierNetlist.Text(new ExportJob(chain, "c `d` $e.cir", new ExportOptions()));
        Assert.Contains("a_.control_shell b", text.Split('\n')[0], StringComparison.Ordinal);
        Assert.Contains("write c__d___e.raw ", text, StringComparison.Ordinal);
    }

    private static double Read(string printed, string key)
    {
        var match = Regex.Match(printed, $@"^{key} *= *(\S+)", RegexOptions.Multiline);
        Assert.True(match.Success, $"No {key} in:\n{printed}");
        return double.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture);
    }

    private static void AssertAgree(Metrics model, Func<string, double> other, double decibels, params string[] more)
    {
        Assert.Equal(other("gain_db"), model.Figure("gain_db"), decibels);
        Assert.All(["low_corner_hz", "high_corner_hz", "noise_v", .. more], key =>
            Assert.Equal(0, Physics.AmplitudeToDb(model.Figure(key) / other(key)), decibels)
        );
    }

    private Chain Of(string type, string settings) =>
        Preset.With(
            scratch.Write("chain.toml", $"[[block]]\nname = \"afe\"\ntype = \"{type}\"\n"),
            [
                .. settings
                    .Split(' ', StringSplitOptions.RemoveEmptyEntries)
                    .Select(setting =>
                        setting.StartsWith("process.", StringComparison.Ordinal) ? setting : $"afe.{setting}"
                    ),
            ]
        );

    private (Metrics Predicted, string Printed) Simulate(Chain chain, string? models = null)
    {
        string ngspice = Needs.Program("ngspice");
        var job = new ExportJob(chain, scratch["x.cir"], new ExportOptions { Models = models });
        scratch.Write("x.cir", AmplifierNetlist.Text(job));
        return (job.Metrics.Within("predicted")!, Needs.Run(ngspice, ["-b", "x.cir"], scratch.Folder));
    }
}
