using Nanowatt.Benches;
using Nanowatt.Formats.Chains;
using Nanowatt.Studies;

namespace Nanowatt.Tests.Lab.Studies;

public class OptimiserTests
{
    private static readonly Study Converter = new(
        Presets.Load("sar").With("adc.mismatch", "auto").With("adc.sampling_noise", "auto")
    )
    {
        Dies = 6,
        Yield = 0.8,
        Measure = ["power.total_w"],
        Bench = new BenchOptions { Samples = 512 },
    };

    [Theory]
    [InlineData(
        "sndr_db>=52",
        "adc.bits=7..12",
        "adc.comparator_noise=50u..2m:6:log",
        "adc.unit_capacitance=1f..16f:5:log"
    )]
    [InlineData(
        "sndr_db>=61",
        "adc.bits=7..12",
        "adc.comparator_noise=50u..2m:6:log",
        "adc.unit_capacitance=2f..100f:5:log"
    )]
    [InlineData(
        "sndr_db>=45",
        "adc.bits=6..10",
        "adc.switching=conventional,split,monotonic,merged",
        "adc.comparator_offset=-0.1..0.1:5"
    )]
    [InlineData("enob>=8.5", "adc.range=0.2..2:7", "adc.bits=8..11", "adc.clocks=9,11,13")]
    public void The_optimum_is_that_of_the_whole_grid(string requirement, params string[] vary)
    {
        var study = Converter with { Vary = vary, Require = [requirement] };
        var enumerated = (study with { Require = [requirement, "feasible"] })
            .Sweep()
            .Metrics.Items("points")
            .Where(point => point.Number("yield") >= 0.8)
            .MinBy(point => point.Number("metrics.power.total_w.mean"))!;

        var optimum = study.Optimize().Metrics;

        // Gains below 1 % are not pursued.
        const string Power = "metrics.power.total_w.mean";
        Assert.Equal(1, optimum.Number("feasible"));
        Assert.InRange(optimum.Number(Power)!.Value / enumerated.Number(Power)!.Value, 1 - 1e-9, 1.01);
        Assert.InRange(optimum.Number("runs")!.Value / optimum.Number("grid_runs")!.Value, 0, 0.3);
    }

    [Fact]
    public void The_winner_is_written_and_the_binding_requirement_named()
    {
        using var scratch = new Scratch();

        // 6.02 N + 1.76 first passes 48 dB at 8 bits.
        var json = Call.Json(
            "optimize",
            "sar",
            "--ideal",
            "--vary",
            "adc.bits=4..12",
            "--require",
            "power.total_w<1 µW",
            "--require",
            "sndr_db>=48",
            "--out",
            scratch["best.toml"]
        );

        Assert.Equal("8", ChainFile.Load(scratch["best.toml"]).Get("adc.bits"));
        Assert.Equal("sndr_db>=48", Assert.Single(json.At("binding").EnumerateArray()).GetString());
    }

    [Fact]
    public void With_no_winner_it_shows_the_nearest_miss_and_exits_1()
    {
        using var scratch = new Scratch();

        var call = Call.Tool(
            "optimize",
            "sar",
            "--vary",
            "adc.bits=4..9",
            "--dies",
            "3",
            "--require",
            "sndr_db>=70",
            "--out",
            scratch["best.toml"]
        );

        Assert.Equal(1, call.ExitCode);
        Assert.Matches(@"No winner[\s\S]*adc.bits +10 +9", call.Out);
        Assert.False(File.Exists(scratch["best.toml"]));
    }
}
