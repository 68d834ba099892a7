using CsCheck;
using Nanowatt.Benches;
using Nanowatt.Blocks.Converters.SigmaDelta;
using Nanowatt.Chains;
using Nanowatt.Circuits;
using Nanowatt.Formats.Chains;
using Nanowatt.Runs;
using Nanowatt.Signals;
using static Nanowatt.Tests.Support.Preset;

namespace Nanowatt.Tests.Models.Blocks.Converters;

public class SigmaDeltaTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Each_doubling_of_the_oversampling_gains_the_theoretical_decibels(int order)
    {
        double Sndr(int ratio) => Test(ideal: true, $"adc.order={order}", $"adc.oversampling={ratio}");

        // Noise in the band falls with the power 2·order + 1 of the ratio.
        Assert.Equal(Physics.PowerToDb(2) * ((2 * order) + 1), (Sndr(256) - Sndr(32)) / 3, 0.7);
    }

    [Fact]
    public void With_a_small_capacitor_the_noise_is_kT_over_C_through_the_decimator()
    {
        // kT/C of the sample, and the amplifier's 2·4kT·γ/gm·(1 + gm of the mirror/gm) in a bandwidth of gm/4C. At so
        // small a current even the narrowest mirror has about the pair's gm, so with γ = 0.75 that is 3 kT/C more.
        // A sinc³ filter passes 11/20 of 1/ratio of white noise.
        double noise = 4 * 4.144e-21 / 40e-15 * 0.55 / 256;
        double signal = Math.Pow(0.9 * Physics.AmplitudeFromDb(-3), 2) / 2;
        Assert.Equal(
            Physics.PowerToDb(signal / noise),
            Test(ideal: false, "adc.sampling_capacitance=40f", "adc.oversampling=256"),
            0.4
        );
    }

    [Fact]
    public void A_weak_amplifier_leaks_quantisation_noise() =>
        Assert.True(Test(ideal: false, "adc.amplifier_gain=20") < Test(ideal: false) - 10);

    [Fact]
    public void A_weak_amplifier_distorts_by_the_cube_of_its_output()
    {
        var chain = Presets.Load("sigma-delta").With("adc.quantiser_bits", 5).With("adc.mismatch", 0.0);
        var options = new BenchOptions { Amplitude = -1, Tone = 5 };
        var metrics = VirtualBench.Test(chain.With("adc.amplifier_gain", 40), options).Metrics;

        // The first state is twice the input, and a step of 2/31 at its peak, which is scaled to 0.7 of the swing.
        // A sine of peak y at the amplifier's output leaves a third harmonic of y³/(4·gain·swing²) at its input.
        double level = Physics.AmplitudeFromDb(-1);
        double share = 0.7 * level * 1.4 / (1.4 + (2.0 / 31));
        double harmonic = metrics.Number("sizing.adc.swing_v")!.Value * Math.Pow(share, 3) / (4 * 100);
        Assert.Equal(Physics.AmplitudeToDb(0.9 * level / harmonic), metrics.Number("sfdr_db")!.Value, 1.0);
    }

    [Fact]
    public void The_bits_average_to_the_input() =>
        Gen.Select(Gen.Int[1, 3], Gen.Double[-0.7, 0.7])
            .ForAll(40, point =>
            {
                var modulator = new SigmaDeltaModulator(point.Item1);
                Assert.Equal(point.Item2, Enumerable.Range(0, 20_000).Average(_ => modulator.Step(point.Item2)), 1e-3);
            });

    [Fact]
    public void The_decimator_is_repeated_moving_means() =>
        Gen.Select(Gen.Int[1, 5], Gen.Int[4, 12], Gen.Int[0, 7].Array[120])
            .ForAll(40, point =>
            {
                var (order, ratio, elements) = point;
                double[] levels = [.. elements.Select(on => (2.0 * on / 7) - 1)];
                double[] means = levels;
                for (int stage = 0; stage <= order; stage++)
                {
                    double[] before = means;
                    means = [.. before.Select((_, n) => before[Math.Max(0, n + 1 - ratio)..(n + 1)].Sum() / ratio)];
                }

                double[] outputs = new double[levels.Length / ratio];
                new SincDecimator(new SigmaDeltaParameters { Order = order }.Loop(), 7, ratio).Run(levels, outputs);
                Assert.All(outputs, (output, n) => Assert.Equal(means[((n + 1) * ratio) - 1], output, 1e-12));
            });

    [Theory]
    [InlineData(2, 1, false, false)]
    [InlineData(3, 1, false, false)]
    [InlineData(4, 3, true, false)]
    [InlineData(5, 1, true, false)]
    [InlineData(3, 4, false, true)]
    public void It_starts_settled_declares_its_delay_and_ignores_the_chunk_size(
        int order,
        int bits,
        bool zeros,
        bool incremental
    )
    {
        var converter = new SigmaDeltaParameters
        {
            Order = order,
            AmplifierGain = 140,
            QuantiserBits = bits,
            OptimisedZeros = zeros,
            Incremental = incremental,
            SamplingCapacitance = incremental ? 5e-12 : 0.5e-12,
        };
        double[] volts = Rig.Sine(2, 0.8, 1000, 1001, Math.PI / 2);
        var rig = Rig.Run(converter, volts, 1000);
        Assert.InRange(rig.Result.Figure("fidelity.prd_percent"), 0, 0.01);
        Assert.Equal(rig.Values, Rig.Run(converter, volts, 1000, new RunOptions { ChunkLength = 3 }).Values);
    }

    [Fact]
    public void It_recovers_from_an_overload()
    {
        var rig = Rig.Run(
            new SigmaDeltaParameters { Order = 3, AmplifierGain = 140 },
            [.. Rig.Sine(40, 50, 1000, 200), .. Enumerable.Repeat(0.3, 100)],
            1000
        );
        Assert.Contains("clipped", Assert.Single(rig.Result.Warnings), StringComparison.Ordinal);
        Assert.Equal(0.3, rig.Output.Info.ToSource(rig.Values[^1]), 1e-4);
    }

    [Fact]
    public void The_preset_is_feasible_at_every_corner() =>
        Assert.All(["tt", "ss", "ff"], corner =>
            Assert.All(["-40", "85"], celsius =>
                Assert.Empty(Broken($"process.corner={corner}", $"process.temperature={celsius}"))
            )
        );

    [Theory]
    [InlineData("sky130")]
    [InlineData("gf180")]
    public void The_preset_is_feasible_in_the_measured_processes(string process) =>
        Assert.Empty(Broken($"process.use={process}"));

    [Theory]
    [InlineData("timing", "adc.sample_rate=10M", "adc.oversampling=1000")]
    [InlineData("headroom", "adc.supply=0.2", "adc.range=0.2")]
    [InlineData("timing", "adc.supply=0.2", "adc.range=0.2", "adc.sample_rate=10M", "adc.oversampling=1000")]
    public void Beyond_the_process_it_is_infeasible_and_damaged(string rule, params string[] settings)
    {
        var sheet = VirtualBench.Test(With("sigma-delta", settings), new BenchOptions { Samples = 512 });
        Assert.Contains(sheet.Findings.OfType<DesignFinding>().Single().Violations, violation =>
            violation.Rule == rule
        );
        Assert.InRange(sheet.Metrics.Figure("sndr_db"), -100, 30);
    }

    [Theory]
    [InlineData("amplifier_gain", "adc.amplifier_gain=140")]
    [InlineData("logic_capacitance", "adc.logic_capacitance=0")]
    [InlineData("sampling_capacitance", "adc.sampling_capacitance=1f")]
    [InlineData("supply", "adc.supply=15")]
    [InlineData("sampling_capacitance", "adc.quantiser_bits=5", "adc.sampling_capacitance=10f")]
    [InlineData("mismatch", "adc.quantiser_bits=3", "adc.mismatch=0")]
    [InlineData("amplifier_noise", "adc.amplifier_noise=0")]
    [InlineData("swing_use", "adc.swing_use=1.5")]
    [InlineData("leakage", "adc.sample_rate=0.01", "adc.sampling_capacitance=2f", "process.temperature=85")]
    public void What_the_process_cannot_give_is_a_violation(string rule, params string[] settings) =>
        Assert.Contains(rule, Broken(settings));

    [Theory]
    [InlineData(0.05)]
    [InlineData(-0.4)]
    [InlineData(2)]
    public void The_residue_is_that_of_a_current_limited_pole(double step)
    {
        double left = step;
        for (int n = 0; n < 600_000; n++)
        {
            left -= 1e-5 * Math.Clamp(left, -0.1, 0.1);
        }

        Near(left, new Settling(0.1, 6).Residue(step), 1e-3);
    }

    [Theory]
    [InlineData(500, 27)]
    [InlineData(128_000, 27)]
    [InlineData(500, 125)]
    public void Noise_follows_the_temperature_and_not_the_stored_rate(int rate, int celsius)
    {
        var chain = With("sigma-delta", "adc.sampling_capacitance=40f", $"process.temperature={celsius}");
        var rig = Rig.Run(chain, Recording.FromSamples(new double[4 * rate], rate, "V"));
        double expected = Math.Sqrt(4 * Physics.Boltzmann * (273.15 + celsius) / 40e-15 * 0.55 / 128);
        Near(expected, Rig.Rms(rig.Values.Select(rig.Output.Info.ToSource)), 0.1);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    [InlineData(5)]
    public void Every_order_is_stable_with_its_own_peak_gain(int bits) =>
        Assert.All(Enumerable.Range(1, 5), order => Assert.All([false, true], zeros =>
            {
                var design = new SigmaDeltaParameters
                {
                    Order = order,
                    QuantiserBits = bits,
                    OptimisedZeros = zeros,
                };
                Assert.True(LoopTrial.Of(design, design.Loop()).IsStable);
            }));

    [Fact]
    public void An_unstable_loop_is_damaged_and_says_so()
    {
        string[] settings = ["adc.order=4", "adc.peak_gain=3"];
        Assert.Contains("stability", Broken(settings));
        Assert.InRange(Test(ideal: true, settings), -100, 40);
        var rig = Rig.Run(new SigmaDeltaParameters { Order = 4, PeakGain = 3 }, Rig.Sine(10, 0.5, 1000, 200), 1000);
        Assert.Contains(rig.Result.Warnings, warning => warning.Contains("unstable", StringComparison.Ordinal));
    }

    [Fact]
    public void Integrators_that_clip_distort() =>
        Assert.True(Test(ideal: false, "adc.swing_use=2.5") < Test(ideal: false) - 20);

    [Fact]
    public void Jitter_adds_the_slope_times_its_rms_to_each_sample() =>
        Assert.Equal(
            -Physics.PowerToDb(Math.Pow(Math.Tau * 1000 / 47 * 20e-6, 2) * 0.55 / 128),
            Test(ideal: false, "adc.jitter=20u"),
            0.5
        );

    [Fact]
    public void A_noisy_amplifier_is_sampled_in_the_bandwidth_of_its_loop()
    {
        var design = new SigmaDeltaParameters { AmplifierNoise = 1e-5, Oversampling = 256 };
        var rig = Rig.Run(design, new double[4000], 1000);
        double bandwidth = 1 / (4 * rig.Result.Find<DesignFinding>()!.Blocks.Single().Sizes["time_constant_s"]);
        double rms = Rig.Rms(rig.Values.Select(rig.Output.Info.ToSource));
        Near(1e-5 * Math.Sqrt(bandwidth * 0.55 / 256), rms, 0.06);
    }

    [Fact]
    public void Chopping_removes_the_offset_and_the_flicker_noise()
    {
        var design = new SigmaDeltaParameters
        {
            Bits = 24,
            Order = 3,
            SamplingCapacitance = 5e-12,
        };
        double[] Volts(bool chopping)
        {
            var rig = Rig.Run(design with { Chopping = chopping }, new double[4096], 1000);
            return [.. rig.Values.Select(rig.Output.Info.ToSource)];
        }

        // The Allan variance of 1/f noise is 2·ln 2 times its density at 1 Hz, over any span.
        static double Allan(double[] volts)
        {
            double[] means = [.. volts.Chunk(16).Select(span => span.Average())];
            return means.Zip(means.Skip(1), (a, b) => (a - b) * (a - b) / 2).Average();
        }

        var circuit = new SigmaDeltaCircuit(design, With("sigma-delta").Process);
        var (plain, chopped) = (Volts(false), Volts(true));
        Near(2 * Math.Log(2) * circuit.Flicker, Allan(plain) - Allan(chopped), 0.3);
        Assert.InRange(Math.Abs(plain.Average()), circuit.Offset / 100, 4 * circuit.Offset);
        Assert.InRange(Math.Abs(chopped.Average()), 0, 2e-6);
    }

    [Fact]
    public void More_levels_cost_comparators_and_logic_and_save_slewing()
    {
        static double Power(string part, params string[] settings) =>
            VirtualBench
                .Test(With("sigma-delta", settings), new BenchOptions { Samples = 256 })
                .Metrics.Figure($"power.parts.adc.{part}");

        const string Four = "adc.quantiser_bits=4";
        Assert.True(Power("comparator", Four) > 15 * Power("comparator"));
        Assert.True(Power("amplifiers", Four) < Power("amplifiers"));
        Assert.True(Power("element_logic", Four) > Power("element_logic", Four, "adc.data_weighted_averaging=false"));
    }

    [Theory]
    [InlineData("optimised_zeros off", "adc.incremental=true", "adc.optimised_zeros=true")]
    [InlineData("more clocks", "adc.incremental=true", "adc.order=4", "adc.oversampling=4")]
    [InlineData("73 bits", "adc.order=5", "adc.oversampling=4096")]
    public void A_loop_that_cannot_work_is_refused(string cause, params string[] settings) =>
        Assert.Contains(
            cause,
            Assert.Throws<NanowattException>(() => Broken(settings)).Message,
            StringComparison.Ordinal
        );

    private static IEnumerable<string> Broken(params string[] settings) =>
        VirtualBench
            .Test(With("sigma-delta", settings), new BenchOptions { Samples = 256 })
            .Findings.OfType<DesignFinding>()
            .Single()
            .Violations.Select(violation => violation.Rule);

    private static double Test(bool ideal, params string[] settings) =>
        VirtualBench
            .Test(With("sigma-delta", ["adc.bits=28", .. settings]), new BenchOptions { Ideal = ideal, Amplitude = -3 })
            .Metrics.Figure("sndr_db");
}
