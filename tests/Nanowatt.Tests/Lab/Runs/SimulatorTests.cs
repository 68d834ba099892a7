using CsCheck;
using Nanowatt.Blocks.Converters.Ideal;
using Nanowatt.Formats.Chains;
using Nanowatt.Runs;
using Nanowatt.Signals;

namespace Nanowatt.Tests.Lab.Runs;

public class SimulatorTests
{
    private static readonly double[] Tone = Rig.Sine(10.37, 0.45, 1000, 20_000);

    [Theory]
    [InlineData("V", 1)]
    [InlineData("mV", 1e3)]
    [InlineData("uV", 1e6)]
    [InlineData("\u03bcV", 1e6)]
    public void The_waveform_error_of_a_quantiser_is_an_lsb_over_root_12_in_any_unit(string unit, double scale)
    {
        var result = Simulator.Run(
            Presets.Load("ideal"),
            Recording.FromSamples(Tone.Select(volt => volt * scale).ToArray(), 1000, unit)
        );

        Assert.Equal(
            100 / 1024.0 / Math.Sqrt(12) / (0.45 / Math.Sqrt(2)),
            result.Metrics.Number("fidelity.prd_percent")!.Value,
            0.002
        );
        Assert.Equal(10_000, result.Metrics.Number("data.bits_per_s"));
        Assert.Empty(result.Warnings);
    }

    // At 20 Hz, 100 equal samples are the 5 s from which a stretch counts as flat.
    [Fact]
    public void Flat_stretches_are_summed_wherever_the_pieces_end() =>
        Gen.Select(Gen.OneOf(Gen.Int[1, 3], Gen.Int[97, 103], Gen.Int[1, 400]).Array[2, 12], Gen.Int[1, 700])
            .ForAll(200, entry =>
            {
                var (runs, piece) = entry;
                double[] samples =
                [
                    .. runs.SelectMany((length, index) => Enumerable.Repeat(0.1 * (index % 2), length)),
                ];
                var warnings = Rig.Run(
                    new QuantiserParameters { SampleRate = 20 },
                    samples,
                    20,
                    new RunOptions { ChunkLength = piece }
                ).Result.Warnings;
                int flat = runs.Where(length => length >= 100).Sum();

                Assert.Equal(flat > 0 ? 1 : 0, warnings.Count);
                Assert.All(warnings, warning =>
                    Assert.Contains($"flat for {Quantity.Duration(flat / 20.0)}.", warning, StringComparison.Ordinal)
                );
            });

    [Fact]
    public void A_converter_aliases_what_lies_above_half_its_rate()
    {
        var rig = Rig.Run(
            new QuantiserParameters { Bits = 16, SampleRate = 300 },
            Rig.Sine(290, 0.4, 1000, 2000),
            1000
        );

        Assert.All(Enumerable.Range(20, 560), n =>
            Assert.Equal(-0.4 * Math.Sin(2 * Math.PI * 10 * n / 300), rig.Output.Info.ToSource(rig.Output[0][n]), 1e-4)
        );
    }

    [Fact]
    public void A_missing_unit_is_assumed_aloud_and_a_wrong_one_refused()
    {
        Assert.Contains(
            "V was assumed",
            Assert.Single(Simulator.Run(Presets.Load("ideal"), Recording.FromSamples(Tone, 1000, "")).Warnings),
            StringComparison.Ordinal
        );
        Assert.Contains(
            "--unit",
            Assert
                .Throws<NanowattException>(() =>
                    Simulator.Run(Presets.Load("ideal"), Recording.FromSamples(Tone, 1000, "mmHg"))
                )
                .Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void Gaps_are_held_and_reported()
    {
        var rig = Rig.Run(
            new QuantiserParameters { Bits = 2 },
            [double.NaN, 0.3, -0.3, double.NaN, double.NaN, 0.1],
            1000,
            new RunOptions { ChunkLength = 2 }
        );

        Assert.Equal([3, 3, 0, 0, 0, 2], rig.Values);
        Assert.Contains(
            "3 ms is missing or invalid, in 2 gap(s)",
            Assert.Single(rig.Result.Warnings),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void Branches_get_the_same_input_and_their_power_adds()
    {
        const string One = "[[block]]\nname = \"adc\"\nuse = \"sar\"\n";
        var recording = Recording.FromSamples(Tone, 1000, "V");
        var ideal = new RunOptions { Ideal = true };

        var both = Simulator
            .Run(
                ChainFile.Parse(One + "[[block]]\nname = \"twin\"\nuse = \"sar\"\ninput = \"source\""),
                recording,
                ideal
            )
            .Metrics;

        Assert.Equal(
            2 * Simulator.Run(ChainFile.Parse(One), recording, ideal).Metrics.Number("power.total_w")!.Value,
            both.Number("power.total_w")!.Value,
            1e-20
        );
    }

    [Fact]
    public void A_total_weights_power_by_duration()
    {
        RunResult Run(double volts, int samples) =>
            Simulator.Run(
                Presets.Load("sar"),
                Recording.FromSamples(Enumerable.Repeat(volts, samples).ToArray(), 1000, "V")
            );
        RunResult[] runs = [Run(-0.4, 3000), Run(0.4, 1000)];
        double[] watts = [.. runs.Select(run => run.Metrics.Number("power.total_w")!.Value)];

        Assert.Equal(
            (0.75 * watts[0]) + (0.25 * watts[1]),
            RunResult.Total(runs).Metrics.Number("power.total_w")!.Value,
            1e-20
        );
        Assert.Equal(4000, RunResult.Total(runs).Metrics.Number("data.samples"));
    }

    [Theory]
    [InlineData("run sar --set adc.mismach=1%", "Did you mean 'mismatch'?")]
    [InlineData("run sar --set acd.bits=8", "Did you mean 'adc'?")]
    [InlineData("run sar --set adc.bits=99", "out of range")]
    [InlineData("run sar --set adc.bits", "no value")]
    [InlineData("run sar --set adc.clocks=3", "none to sample")]
    [InlineData(
        "run sar --set adc.sample_rate=5G --set source.sample_rate=1k --set source.duration=100",
        "too much to simulate"
    )]
    [InlineData("run sar --seed 1.5", "whole number")]
    [InlineData("run sar --idael", "Did you mean '--ideal'?")]
    [InlineData("run sra", "Did you mean 'sar'?")]
    [InlineData("run missing.toml", "no such chain file")]
    [InlineData("run", "--help")]
    [InlineData("rnu sar", "Did you mean 'run'?")]
    [InlineData("show quantizer", "Did you mean 'quantiser'?")]
    public void Bad_usage_gives_exit_2_and_the_remedy(string call, string remedy) =>
        Assert.Contains(remedy, Call.Refusal(call.Split(' ')), StringComparison.Ordinal);
}
