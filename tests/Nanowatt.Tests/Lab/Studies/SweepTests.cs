using Nanowatt.Formats.Chains;
using Nanowatt.Processes;
using Nanowatt.Runs;
using Nanowatt.Signals;
using Nanowatt.Studies;
using Nanowatt.Studies.Reuse;

namespace Nanowatt.Tests.Lab.Studies;

public class SweepTests
{
    [Theory]
    [InlineData("adc.bits=6,8,10", "6 8 10")]
    [InlineData("adc.bits=6..9", "6 7 8 9")]
    [InlineData("adc.bits=4..16:3:log", "4 8 16")]
    [InlineData("adc.sample_rate=1 kHz..250:4", "1000 750 500 250")]
    [InlineData("adc.unit_capacitance=1f..100 fF:3:log", "1E-15 1E-14 1E-13")]
    [InlineData("ADC.Mismatch=0.1%..0.3%:3", "0.001 0.002 0.003")]
    [InlineData("adc.mismatch=auto, 1 %", "auto 0.01")]
    [InlineData("adc.switching=split,Merged", "split merged")]
    [InlineData("adc.weights=[2,1],[3,2,1]", "2, 1 3, 2, 1")]
    public void Levels_are_those_typed(string text, string expected) =>
        Assert.Equal(
            expected,
            string.Join(' ', Variable.Parse(text, Presets.Load("sar"), allowsContinuous: false).Levels)
        );

    [Theory]
    [InlineData("--vary adc.bits", "no values")]
    [InlineData("--vary adc.bits=8,99", "out of range")]
    [InlineData("--vary adc.jitter=1n..9n", "number of steps")]
    [InlineData("--vary adc.jitter=0..9n:3:log", "touch or cross 0")]
    [InlineData("--vary adc.bits=8,9 --vary adc.bits=10", "twice")]
    [InlineData("--vary adc.jitter=1n..9n:9999 --vary adc.range=1..2:9999", "past the limit")]
    [InlineData("--measure sndr", "Did you mean")]
    [InlineData("--require sndr_db", "in quotes")]
    [InlineData("--shard 0/3", "I from 1")]
    [InlineData("--yield 90%", "--require")]
    [InlineData("--to 5", "would do nothing")]
    [InlineData("--slurm 2", "--out")]
    public void A_faulty_study_is_refused(string flags, string remedy) =>
        Assert.Contains(remedy, Call.Refusal(["sweep", "sar", .. flags.Split(' ')]), StringComparison.Ordinal);

    [Fact]
    public void An_ideal_converter_gains_six_decibels_a_bit()
    {
        var points = new Study(Presets.Load("sar"))
        {
            Vary = ["adc.bits=8..12"],
            Measure = ["sndr_db"],
            Ideal = true,
        }
            .Sweep()
            .Metrics.Items("points");

        Assert.Equal(5, points.Count);
        Assert.All(points, point =>
            Assert.Equal(
                (6.02 * point.Number("settings.adc.bits")!.Value) + 1.76,
                point.Number("metrics.sndr_db.median")!.Value,
                0.3
            )
        );
    }

    [Fact]
    public void Statistics_are_those_of_numpy()
    {
        var spread = new Spread([4, 1, double.NaN, 9, 2, 7]);

        Assert.Equal(
            [4.6, 3.361547, 1.2, 4, 8.6],
            [spread.Mean, spread.Sd, spread.Quantile(0.05), spread.Quantile(0.5), spread.Quantile(0.95)],
            (a, b) => Math.Abs(a - b) < 1e-6
        );
    }

    // Newcombe, Statistics in Medicine 17 (1998), table II.
    [Theory]
    [InlineData(81, 263, 0.2553, 0.3662)]
    [InlineData(0, 20, 0, 0.1611)]
    [InlineData(1, 29, 0.0061, 0.1718)]
    public void The_yield_has_wilsons_interval(int passed, int dies, double low, double high)
    {
        Assert.Equal(low, new Yield(passed, dies).Low, 1e-4);
        Assert.Equal(high, new Yield(passed, dies).High, 1e-4);
    }

    [Fact]
    public void A_design_that_cannot_be_built_fails_and_costs_no_other_point()
    {
        var result = new Study(Presets.Load("sar")) { Vary = ["adc.clocks=5,12"], Require = ["sndr_db>40"] }.Sweep();

        Assert.Equal([0, 1], result.Metrics.Items("points").Select(point => point.Number("yield")));
        Assert.Contains("adc.clocks = 5", Assert.Single(result.Warnings), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("sndr_db>=57.5", null, 0)]
    [InlineData("sndr_db>=57.5", "95%", 1)]
    [InlineData("sndr_db>=62", null, 1)]
    public void A_missed_requirement_gives_exit_1(string requirement, string? yield, int code) =>
        Assert.Equal(
            code,
            Call.Tool([
                "sweep",
                "sar",
                "--dies",
                "50",
                "--require",
                requirement,
                .. yield is null ? [] : new[] { "--yield", yield },
            ]).ExitCode
        );

    [Fact]
    public void A_figure_that_the_bench_lacks_comes_from_the_generated_signal() =>
        Assert.Equal(
            Call.Json("run", "ecg-patch", "--seed", "4").Number("total.fidelity.prd_percent"),
            Call.Json("sweep", "ecg-patch", "--seed", "4", "--measure", "fidelity.prd_percent")
                .At("points.0.metrics")
                .GetProperty("fidelity.prd_percent")
                .Number("mean")
        );

    [Fact]
    public void Replayed_front_ends_give_the_very_result_of_a_whole_run()
    {
        var chain = Presets.Load("ecg-patch").With("source.duration", 20);
        var recording = Simulator.Generate(chain);
        var study = new Study(chain) { Vary = ["adc.sample_rate=100,500"] };
        var cache = new UpstreamCache(study, Grid.Of(study, allowsContinuous: false));
        Nanowatt.Chains.Chain[] designs =
        [
            chain,
            chain.With("adc.sample_rate", 130),
            chain.With("afe.gain", 47),
            chain.With("afe.gain", 47).With("adc.bits", 7),
        ];

        Assert.All(designs, design =>
            Assert.Equal(
                Simulator.Run(design, recording).Metrics.ToJson(),
                cache.Run(design, recording, new RunOptions()).Metrics.ToJson()
            )
        );
        Assert.Equal(2, cache.Hits);
    }

    [Fact]
    public void A_systems_power_is_that_of_all_its_blocks() =>
        Assert.Equal(
            Call.Json("run", "ecg-patch").Number("total.power.total_w"),
            Call.Json("sweep", "ecg-patch", "--measure", "power.total_w")
                .At("points.0.metrics")
                .GetProperty("power.total_w")
                .Number("mean")
        );

    [Theory]
    [InlineData("ecg-patch", "adc.bits=8", "without electrodes, beats, radio, battery")]
    [InlineData("ecg-patch", "afe.bias_current=1u", "add --block afe..adc")]
    [InlineData("ecg-patch", "beats.bits_per_beat=8", "'beats' is not on the bench")]
    [InlineData("sar", "source.amplitude=0.1", "Vary bench.amplitude")]
    public void What_the_bench_leaves_out_is_warned_of(string preset, string vary, string warning) =>
        Assert.Contains(
            warning,
            Call.Tool("sweep", preset, "--vary", vary, "--measure", "sndr_db,power.total_w").Error,
            StringComparison.Ordinal
        );

    [Fact]
    public void The_benchs_tone_and_level_can_be_swept()
    {
        var points = Call.Json(
                "sweep",
                "sar",
                "--vary",
                "bench.amplitude=-21,-1",
                "--vary",
                "bench.tone=10,100",
                "--measure",
                "sndr_db,tone_hz"
            )
            .At("points");
        double Mean(int point, string key) => points[point].At("metrics").GetProperty(key).Number("mean");

        Assert.Equal(20, Mean(2, "sndr_db") - Mean(0, "sndr_db"), 0.5);
        Assert.Equal(10, Mean(1, "tone_hz") / Mean(0, "tone_hz"), 0.4);
        Assert.Contains(
            "only a sweep",
            Call.Refusal("optimize", "sar", "--vary", "bench.tone=10,100", "--require", "sndr_db>=50"),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void An_amplifiers_gain_costs_current()
    {
        static double Amplifiers(string preset, int gain) =>
            Call.Json("test", preset, "--set", $"adc.amplifier_gain={gain}", "--stimulus", "sine")
                .Number("power.parts.adc.amplifiers");

        // From one stage to three: a cascode and its booster, each with a quarter of the main stage's current.
        Assert.Equal(1.5, Amplifiers("sigma-delta", 140) / Amplifiers("sigma-delta", 10), 1e-9);

        // A pair and its cascode are 2 tail currents, and each intrinsic gain beyond the first is 0.6 more.
        double[] watts = [Amplifiers("pipeline-12b", 40), Amplifiers("pipeline-12b", 100)];
        double intrinsic = Physics.AmplitudeToDb(
            Presets.Load("pipeline-12b").Process.Size(Polarity.P, ChannelLength.Short, 1e-4, 0.5).Gain
        );
        Assert.Equal((1.4 + (0.6 * 100 / intrinsic)) / (1.4 + (0.6 * 40 / intrinsic)), watts[1] / watts[0], 1e-6);
    }
}
