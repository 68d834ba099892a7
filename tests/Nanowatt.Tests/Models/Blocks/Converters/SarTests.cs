using CsCheck;
using Nanowatt.Blocks.Converters.Sar;
using Nanowatt.Chains;
using Nanowatt.Formats.Chains;
using Nanowatt.Runs;
using Nanowatt.Signals;

namespace Nanowatt.Tests.Models.Blocks.Converters;

public class SarTests
{
    private static readonly SarParameters Clean = new()
    {
        Mismatch = 0,
        SamplingNoise = 0,
        ComparatorNoise = 0,
        SwitchCapacitance = 0,
        HoldLeakage = 0,
    };

    [Theory]
    [InlineData(1, "conventional", false, 0)]
    [InlineData(8, "conventional", false, 0)]
    [InlineData(20, "conventional", false, 0)]
    [InlineData(10, "conventional", true, 5)]
    [InlineData(12, "conventional", false, 4)]
    [InlineData(10, "split", false, 0)]
    [InlineData(14, "split", true, 0)]
    [InlineData(10, "monotonic", true, 0)]
    [InlineData(16, "merged", true, 0)]
    public void An_ideal_sar_is_an_ideal_quantiser(int bits, string switching, bool differential, int bridgeBits)
    {
        var sar = (SarParameters)
            new SarParameters
            {
                Bits = bits,
                Differential = differential,
                BridgeBits = bridgeBits,
                Mismatch = 0.05,
                SwitchCapacitance = 1e-13,
                Jitter = 1e-5,
            }.With("switching", switching);
        double levels = 1 << bits;
        double[] volts =
        [
            .. new NoiseStream(5).Normals(5000, 0.3),
            .. Enumerable.Range(-2, 5).Select(step => step / levels),
            -0.5,
            0.5,
            1e9,
        ];

        var codes = Rig.Run(sar, volts, 1000, new RunOptions { Ideal = true }).Values;

        Assert.Equal(volts.Select(volt => Math.Clamp(Math.Floor((volt + 0.5) * levels), 0, levels - 1)), codes);
    }

    // The closed forms of Ginsburg and Chandrakasan, Liu et al. and Hariprasath et al., for a differential 10-bit
    // array.
    [Theory]
    [InlineData("conventional", 1363.3)]
    [InlineData("split", 852.3)]
    [InlineData("monotonic", 255.5)]
    [InlineData("merged", 170.2)]
    [InlineData("precharged", 10 * 1024)] // between the two arrays, each decision charges every capacitor once
    public void Switching_energy_is_that_of_the_closed_form(string switching, double expected)
    {
        var sar = (SarParameters)
            (Clean with { Differential = true, Range = 2, UnitCapacitance = 1e-12 }).With("switching", switching);

        double watts = Rig.Run(sar, EveryCode(10, 2), 1000).Metrics.Number("power.parts.dut.dac")!.Value;

        Assert.Equal(expected, watts / 1000 / 1e-12, 0.05);
    }

    [Theory]
    [InlineData(24 / 256.0)]
    [InlineData(230 / 256.0)]
    public void Reference_energy_depends_on_the_input_as_in_equation_3_of_Lee(double volts)
    {
        // The sum over the steps of an even code, with the terms in 2^-N that the paper's equation drops.
        double expected = (256 * ((5.0 / 6) - (volts * volts / 2))) - 1 - volts - (1 / 768.0);
        var sar = Clean with { Bits = 8, Unipolar = true, UnitCapacitance = 1e-12 };

        double watts = Rig.Run(sar, [.. Enumerable.Repeat(volts, 16)], 1000)
            .Metrics.Number("power.parts.dut.dac")!
            .Value;

        Assert.Equal(expected, watts / 1000 / 1e-12, 1e-6);
    }

    [Fact]
    public void The_vector_search_equals_a_plain_scalar_one() =>
        Gen.Select(Gen.Int[2, 12], Gen.Enum<Switching>(), Gen.Double[0, 2e-3], Gen.Bool, Gen.Int[1, 1000])
            .ForAll(60, design =>
            {
                var (bits, switching, noise, slow, seed) = design;
                var sar = new SarParameters
                {
                    Bits = bits,
                    Switching = switching,
                    Mismatch = 0.02,
                    SamplingNoise = 2e-4,
                    ComparatorNoise = noise,
                    ComparatorOffset = 3e-3,
                    HoldCapacitance = 1e-12,
                    HoldLeakage = 1e-12,
                    SwitchCapacitance = 0,
                    Supply = 1.8,
                    DacTimeConstant = slow ? 1e-5 : 0,
                };
                double[] volts = new NoiseStream(9).Normals(2003, 0.25);
                SarConverter? die = null;
                Chunk? codes = null;
                Simulator.Run(
                    Single(sar),
                    Recording.FromSamples(volts, 1000, "V"),
                    new RunOptions
                    {
                        Seed = seed,
                        Attach = run => (die, codes) = ((SarConverter)run.BlockNamed("dut"), run.Record("dut")),
                    }
                );

                // The vector path works in single precision, so a sample within 2^-23 of a threshold may go either way.
                double[] expected = [.. volts.Select((volt, n) => ScalarConversion(sar, die!, seed, volt, n))];
                Assert.InRange(expected.Where((code, n) => code != codes![0][n]).Count(), 0, 2);
            });

    [Fact]
    public void Shared_draws_give_the_statistics_of_a_draw_for_each_decision()
    {
        // On the first threshold, the first decision is a coin toss, and only the last can then add a second code's
        // error.
        const double Lsb = 1.0 / 1024,
            Sigma = 0.3 * Lsb;
        const int Count = 400_000;
        double[] codes = Rig.Run(
            Clean with
            {
                ComparatorNoise = Sigma,
            },
            [.. Enumerable.Repeat(0.2 * Lsb, Count)],
            1000
        ).Values;

        double first = MathNet.Numerics.Distributions.Normal.CDF(0, 0.3, 0.2);
        double last = MathNet.Numerics.Distributions.Normal.CDF(0, 0.3, -0.8);
        Assert.Equal(1 - first, codes.Count(code => code < 512) / (double)Count, 0.003);
        Assert.Equal(first * last, codes.Count(code => code == 513) / (double)Count, 0.0004);
    }

    [Theory]
    [InlineData("sar")]
    [InlineData("sar-8b")]
    public void Codes_do_not_depend_on_chunk_size(string preset)
    {
        var chain = Presets.Load(preset).With("adc.jitter", "1 µs").With("adc.dac_time_constant", "1 µs");
        var recording = Recording.FromSamples(Rig.Sine(31, 0.2, 1700, 900), 1700, "V");

        double[] whole = Rig.Run(chain, recording).Values;

        Assert.All([1, 7, 100], length =>
            Assert.Equal(whole, Rig.Run(chain, recording, new RunOptions { ChunkLength = length }).Values)
        );
        Assert.NotEqual(whole, Rig.Run(chain, recording, new RunOptions { Seed = 2 }).Values);
    }

    [Fact]
    public void Mismatch_spreads_the_major_step_as_theory_says()
    {
        // The mid-scale step is the top capacitor less all the others: 2^N - 1 units, each with its own error.
        double[] errors =
        [
            .. Enumerable
                .Range(0, 4000)
                .Select(seed =>
                {
                    var dac = new CapacitorDac(Clean, 0.01, 1e-15, new NoiseStream((ulong)seed));
                    return (-1024 * Enumerable.Range(0, 9).Sum(decision => dac.Step(decision, high: decision > 0))) - 1;
                }),
        ];

        Assert.Equal(0.01 * Math.Sqrt(1023), Rig.Rms(errors), 0.012);
    }

    [Fact]
    public void Sampling_noise_is_kT_over_C()
    {
        var sar = Clean with { Bits = 16, SamplingNoise = null, HoldCapacitance = 0.1e-12 };

        var rig = Rig.Run(sar, new double[40_000], 1000);

        Assert.Equal(203.5e-6, Rig.Rms(rig.Values.Select(rig.Output.Info.ToSource)), 3e-6);
    }

    [Fact]
    public void Jitter_noise_is_the_slope_times_the_timing_error()
    {
        double[] volts = Rig.Sine(200, 0.4, 1000, 40_000, 0.3);

        var rig = Rig.Run(Clean with { Bits = 16, Jitter = 1e-6 }, volts, 1000);

        Assert.Equal(2 * Math.PI * 200 * 1e-6 * 0.4 / Math.Sqrt(2), Rig.Rms(Errors(rig, volts)), 8e-6);
    }

    [Fact]
    public void The_dummy_switch_leaves_only_its_mismatch_of_the_injected_charge()
    {
        // At the bottom of the range the overdrive is 1 V less the 180 nm node's 0.46 V; half of 20 fF times that lands
        // on 1 pF.
        var sar = Clean with
        {
            Bits = 18,
            Unipolar = true,
            ComparatorOffset = -0.01,
            HoldCapacitance = 1e-12,
            SwitchCapacitance = 20e-15,
        };
        double Shift(SarParameters design) => Errors(Rig.Run(design, [0], 1000), [0]).Single() - 0.01;

        Assert.Equal(-5.4e-3, Shift(sar), 1e-5);
        Assert.Equal(-0.54e-3, Shift(sar with { DummySwitch = true, DummyMismatch = 0.1 }), 1e-5);
    }

    [Fact]
    public void Redundant_weights_recover_from_incomplete_settling()
    {
        var binary = Clean with { Switching = Switching.Merged, Clocks = 14, DacTimeConstant = 1e-3 / 14 / 2 / 3.5 };
        var redundant = binary with { Weights = [448, 256, 144, 80, 42, 24, 14, 8, 4, 2, 1] };
        double[] volts = EveryCode(12, 0.98);
        double WorstLsb(SarParameters sar) => 1024 * Errors(Rig.Run(sar, volts, 1000), volts).Max(Math.Abs);

        // The first step, a quarter of the range, is short by e^-3.5 of itself: 7.7 LSB.
        Assert.Equal(256 * Math.Exp(-3.5), WorstLsb(binary), 0.6);

        // With redundancy only the step of 7 LSB, after which the weights are binary, adds to the half LSB of
        // quantisation.
        Assert.Equal(0.5 + (7 * Math.Exp(-3.5)), WorstLsb(redundant), 0.05);
    }

    [Theory]
    [InlineData("mismatch", "0.3 %", "dac")]
    [InlineData("sampling_noise", "10 µV", "dac")]
    [InlineData("comparator_noise", "50 µV", "comparator")]
    public void Quality_costs_power(string key, string better, string part)
    {
        double Watts(Chain chain) => Simulator.Run(chain).Metrics.Number($"power.parts.adc.{part}")!.Value;

        Assert.True(Watts(Presets.Load("sar").With($"adc.{key}", better)) > 3 * Watts(Presets.Load("sar")));
    }

    [Fact]
    public void Clipping_is_reported() =>
        Assert.Contains(
            "2 of 4 samples (50 %) clipped",
            Assert.Single(Rig.Run(Clean, [0.6, 0.1, -0.51, 0], 1000).Result.Warnings),
            StringComparison.Ordinal
        );

    private static Chain Single(SarParameters sar) =>
        new("rig", new Nanowatt.Sources.SineSource(), [new ChainBlock("dut", sar)]);

    private static double[] EveryCode(int bits, double range) =>
        [.. Enumerable.Range(0, 1 << bits).Select(code => (((code + 0.5) / (1 << bits)) - 0.5) * range)];

    private static IEnumerable<double> Errors(Rig rig, double[] volts) =>
        rig.Values.Zip(volts, (code, volt) => rig.Output.Info.ToSource(code) - volt);

    private static double ScalarConversion(SarParameters sar, SarConverter die, int seed, double volt, int n)
    {
        var noise = die.Search.Streams(new NoiseStream((ulong)seed).Fork("dut").Fork("noise").Fork(0));
        double clock = 1e-3 / (sar.Bits + 1);
        var circuit = new SarDesign(sar, Single(sar).Process, 1);
        double unsettled = Math.Exp(
            -((clock / 2) - circuit.Logic.Delay - circuit.Drivers.Delay) / sar.DacTimeConstant!.Value
        );
        double held = volt + 0.5 + (sar.SamplingNoise!.Value * noise[0].Normal(n));
        double target = die.Dac.FirstThreshold;
        double level = target;
        double code = 0;
        for (int decision = 0; decision < sar.Bits; decision++)
        {
            double error =
                sar.ComparatorNoise * noise[Math.Max(1, decision - die.Search.SharedDecisions + 2)].Normal(n);
            bool high = held + error >= level + sar.ComparatorOffset;
            code = (2 * code) + (high ? 1 : 0);
            target += decision < sar.Bits - 1 ? die.Dac.Step(decision, high) : 0;
            level = target + ((level - target) * unsettled);
            held -= sar.HoldLeakage!.Value * clock / sar.HoldCapacitance!.Value;
        }

        return code;
    }
}
