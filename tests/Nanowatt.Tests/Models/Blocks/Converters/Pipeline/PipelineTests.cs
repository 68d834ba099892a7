using CsCheck;
using Nanowatt.Blocks.Converters.Pipeline;
using Nanowatt.Runs;
using Nanowatt.Signals;
using static Nanowatt.Tests.Models.Blocks.Converters.Pipeline.PipelineRig;

namespace Nanowatt.Tests.Models.Blocks.Converters.Pipeline;

public class PipelineTests
{
    private const double Rate = 1e6;

    private static readonly Gen<PipelineParameters> Architectures =
        from stages in Gen.Int[1, 3].Select(bits => bits + 0.5).Array[1, 4]
        from flash in Gen.Int[2, 4]
        from calibrated in Gen.Int[0, stages.Length]
        from shared in Gen.Bool
        from csii in Gen.Bool
        select Clean with
        {
            Stages = stages,
            FlashBits = flash,
            Bits = stages.Sum(bits => (int)bits) + flash,
            CalibratedStages = calibrated,
            CalibrationSamples = 4096,
            SharedAmplifiers = shared,
            Csii = csii,
        };

    [Fact]
    public void An_ideal_pipeline_of_any_stages_is_an_ideal_quantiser_with_or_without_dither() =>
        Gen.Select(Architectures, Gen.Bool)
            .ForAll(40, drawn =>
            {
                var design = drawn.Item1 with
                {
                    Dither = drawn.Item2,
                    Mismatch = 0.01,
                    AmplifierGain = [40],
                    ComparatorOffset = 0.1,
                    Bias = 1e-6,
                };
                double[] volts = [.. Uniform(1500), -1, -3, 1, 3];

                double steps = 1 << design.Bits;
                Assert.Equal(
                    volts.Select(v => Math.Clamp(Math.Floor((v + 1) / 2 * steps), 0, steps - 1)),
                    Rig.Run(design, volts, Rate, new RunOptions { Ideal = true }).Values
                );
            });

    [Fact]
    public void The_vector_kernel_gives_the_codes_of_a_plain_scalar_model() =>
        Gen.Select(Architectures, Gen.Double[-0.01, 0.01].Array[112])
            .ForAll(30, drawn =>
            {
                var (shape, errors) = drawn;
                int stages = shape.Stages.Count;
                int count = new Layout(shape).Coefficients;
                var design = shape with
                {
                    CapacitorErrors = errors[..count],
                    Coefficients = errors[^count..],
                    AmplifierGain = [.. Enumerable.Range(0, stages).Select(stage => 55.0 - (5 * stage))],
                    Noise = [.. Enumerable.Range(0, stages).Select(stage => -70.0 + (6 * stage))],
                    Distortion = [.. Enumerable.Range(1, stages).Select(stage => 2e-3 * stage)],
                    ParasiticRatio = 2,
                };
                double[] volts = Uniform(1300);
                var raw = Rig.Run(design with { RawOutput = true }, volts, Rate).Output;
                double[] output = Rig.Run(design, volts, Rate).Values;

                var plain = new PlainPipeline(design);
                int differing = 0;
                for (int n = 0; n < volts.Length; n++)
                {
                    int Column(string name) => (int)raw[raw.Info.Channels.ToList().IndexOf(name)][n];
                    (int, int)[] dither =
                    [
                        .. Enumerable
                            .Range(1, design.CalibratedStages)
                            .Select(stage => ((2 * Column($"pn{stage}")) - 1, 1 - Column($"sn{stage}"))),
                    ];
                    int[] codes = plain.Convert(volts[n], dither);
                    int[] given =
                    [
                        .. Enumerable.Range(1, stages).Select(stage => Column($"code{stage}")),
                        Column("flash"),
                    ];
                    differing += codes.SequenceEqual(given) && plain.Correct(codes, dither) == output[n] ? 0 : 1;
                    Assert.InRange(output[n] - plain.Correct(given, dither), -1, 1);
                }

                // Single precision tips a decision that lies within a few parts in 10⁷ of the range from its threshold.
                Assert.InRange(differing, 0, 1 + (volts.Length * 3e-7 * (1 << design.Bits)));
            });

    [Theory]
    [InlineData("pipeline-14b", "calibration", "background")]
    [InlineData("pipeline-14b", "raw_output", "true")]
    [InlineData("pipeline-12b", "csii", "false")]
    public void The_output_does_not_depend_on_the_size_of_the_pieces(string preset, string key, string value)
    {
        var design = (PipelineParameters)
            (Preset(preset) with { CalibrationSamples = 2560, BackgroundStep = 1e-4 }).With(key, value);
        double[] volts = Rig.Sine(3.1e6, 0.5, design.SampleRate, 4001);
        double[] Codes(int length)
        {
            var output = Rig.Run(design, volts, design.SampleRate, new RunOptions { ChunkLength = length }).Output;
            return [.. Enumerable.Range(0, output.Channels).SelectMany(channel => output[channel].ToArray())];
        }

        Assert.Equal(Codes(8192), Codes(37));
    }

    [Theory]
    [InlineData(0, 1.0 / 8)]
    [InlineData(5, 1.0 / 16)]
    public void Comparator_offsets_cost_nothing_within_the_redundancy_and_much_beyond_it(
        int dithered,
        double redundancy
    )
    {
        var design = Clean with { CalibratedStages = dithered, Calibration = CalibrationMode.Off, Bits = 13 };
        double[] volts = Uniform(20000);
        double[] exact = Rig.Run(design, volts, Rate).Values;
        double WorstError(double sigma) =>
            Rig.Run(design with { ComparatorOffset = sigma }, volts, Rate)
                .Values.Zip(exact, (a, b) => Math.Abs(a - b))
                .Max();

        Assert.Equal(0, WorstError(redundancy / 5));
        Assert.Equal(Sndr(design), Sndr(design with { ComparatorOffset = redundancy / 5 }), 0.01);
        Assert.InRange(WorstError(2 * redundancy), 50, 1 << 13);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_shared_amplifier_remembers_the_sample_before_unless_it_is_csii(bool csii)
    {
        var design = Clean with
        {
            Stages = [2.5, 2.5, 2.5],
            FlashBits = 12,
            Bits = 18,
            AmplifierGain = [200, 50],
            SharedAmplifiers = true,
            Csii = csii,
        };

        // The third stage's residue is 64 times these two earlier samples: -0.4 and +0.4 of the reference.
        double After(double earlier) => Rig.Run(design, [earlier, 0.3], Rate).Values[1];
        double shift = After(0.4 / 64) - After(-0.4 / 64);

        // 0.8 of the reference, over A, comes to the second stage's output, 16 times the input. Every pass of the
        // amplifier, two before and two after, loses 1/(Aβ).
        double gain = Physics.AmplitudeFromDb(50);
        double expected = 0.8 / gain / 16 * (1 << 17) / Math.Pow(1 + (5 / gain), 4);
        Assert.Equal(csii ? 0 : expected, shift, csii ? 0 : 1.5);
    }

    [Fact]
    public void Csii_gives_back_the_sndr_that_sharing_costs_and_keeps_the_power_that_it_saves()
    {
        var apart = Clean with
        {
            Stages = [2.5, 2.5, 2.5],
            FlashBits = 10,
            Bits = 16,
            AmplifierGain = [200, 50],
            RatedGain = [200, 50],
            ParasiticRatio = 3,
            CalibratedStages = 3,
        };
        var shared = apart with { SharedAmplifiers = true };

        Assert.Equal(Sndr(apart), Sndr(shared), 0.01);
        Assert.InRange(Sndr(shared with { Csii = false }), 0, Sndr(shared) - 15);
        Assert.Equal(
            2.0 / 3,
            Test(shared).Number("power.parts.dut.amplifiers")!.Value
                / Test(apart).Number("power.parts.dut.amplifiers")!.Value,
            1e-9
        );
    }

    [Theory]
    [InlineData(400e3, -1, true)]
    [InlineData(400e3, -15, false)]
    [InlineData(80e3, -1, false)]
    public void Skew_hurts_only_an_input_both_large_and_fast(double tone, double dbfs, bool hurts)
    {
        // A 2.5-bit stage forgives 1/8 of the reference. A -1 dBFS tone moves that far in 100 ns at 223 kHz.
        double loss = Sndr(Clean, tone, dbfs) - Sndr(Clean with { Skew = 100e-9 }, tone, dbfs);

        Assert.InRange(loss, hurts ? 25 : -0.05, hurts ? 60 : 0.05);
    }

    [Fact]
    public void Jitter_limits_the_snr_as_theory_says() =>
        Assert.Equal(
            -Physics.AmplitudeToDb(2 * Math.PI * 300e3 * 1e-9),
            Sndr(Clean with { Jitter = 1e-9 }, 300e3),
            0.3
        );

    [Fact]
    public void The_stages_kt_over_c_noise_adds_up_over_their_gains()
    {
        var design = Clean with
        {
            Noise = [],
            Capacitance = [100e-15, 10e-15],
            NoiseFactor = 3,
            FlashBits = 6,
            Bits = 16,
        };
        double power = 3 * 2 * Physics.Boltzmann * 300.15 * ((1 / 100e-15) + (1 / 10e-15 / 15));

        Assert.Equal(Physics.PowerToDb(0.5 / power) - 1, Sndr(design, dbfs: -1), 0.2);
    }

    // gm·T is 20 pF at a bias of 1. β is 1/5, and the load is the next stage, its two comparators and the feedback
    // network: 1 + 0.2 + 0.8 pF. Balanced, the feedback network alone settles at 1/5, and then 1.7 pF at 1/2.
    [Theory]
    [InlineData(1, 0, false, 2, double.PositiveInfinity)]
    [InlineData(2, 0, false, 4, double.PositiveInfinity)]
    [InlineData(3, 2, false, 4, double.PositiveInfinity)]
    [InlineData(1, 0, true, 5, 10 / 1.7)]
    public void The_residue_settles_for_as_many_time_constants_as_the_bias_allows(
        double bias,
        double inversion,
        bool balanced,
        double transfer,
        double hold
    )
    {
        var design = Clean with
        {
            Stages = [2.5, 1.5],
            FlashBits = 13,
            Noise = [],
            Capacitance = [4e-12, 1e-12],
            ComparatorCapacitance = 0.1e-12,
            NoiseFactor = 10,
            AmplifierCurrent = [1e-3, 1],
            AmplifierEfficiency = 0.1,
            Bias = bias,
            Inversion = inversion,
            WorkloadBalanced = balanced,
            DeadTime = 300e-9,
            CalibratedStages = 1,
        };

        double[] errors = [.. Test(design).Numbers("calibration.coefficients").Take(3)];
        Assert.Equal(
            [.. Enumerable.Repeat(((1 - Math.Exp(-transfer)) * (1 - Math.Exp(-hold))) - 1, 3)],
            errors,
            (a, b) => Math.Abs(a - b) < 1e-4
        );
    }

    [Fact]
    public void The_bias_setting_trades_power_against_speed()
    {
        var fast = Preset("pipeline-12b");
        var lean = fast with { Bias = 0.3 };
        var slow = lean with { SampleRate = fast.SampleRate / 4, Jitter = 4 * fast.Jitter };

        Assert.InRange(Sndr(lean), 0, Sndr(fast) - 10);
        Assert.InRange(Sndr(slow), Sndr(fast), 100);
        Assert.InRange(
            Test(slow).Number("power.total_w")!.Value / Test(fast).Number("power.total_w")!.Value,
            0.25,
            0.3
        );
    }

    [Fact]
    public void A_slow_reference_sags_by_the_charge_that_the_code_takes()
    {
        var design = Clean with
        {
            Stages = [2.5],
            FlashBits = 14,
            Bits = 16,
            Noise = [],
            Capacitance = [400e-12],
            ReferenceCapacitance = 9.6e-9,
            DeadTime = 0,
        };
        double[] volts = [0, 0.5, -0.5];
        double[] stiff = Rig.Run(design, volts, Rate).Values;
        double[] soft = Rig.Run(design with { ReferenceResistance = 25 }, volts, Rate).Values;

        // Two 100 pF capacitors rise by half of the reference, out of 10 nF that recover for two time constants.
        double sag = 2 * 100e-12 * 0.5 / 10e-9 * Math.Exp(-2);
        double codes = 2 * sag / 4 * (1 << 15);
        Assert.Equal([0, codes, -codes], soft.Zip(stiff, (a, b) => a - b), (a, b) => Math.Abs(a - b) <= 1);
    }

    [Fact]
    public void Energy_is_the_bias_and_the_charge_that_the_signal_moves()
    {
        var design = new PipelineParameters
        {
            Stages = [2.5],
            FlashBits = 2,
            Bits = 4,
            Range = 2,
            SampleRate = Rate,
            Capacitance = [4e-12],
            AmplifierCurrent = [1e-3],
            Bias = 0.5,
            Supply = 2,
            ComparatorCurrent = 0,
            LatchCapacitance = 500e-15,
        };
        double Watts(double volts, string part) =>
            Rig.Run(design, [.. Enumerable.Repeat(volts, 700)], Rate, new RunOptions { Ideal = true })
                .Metrics.Number($"power.parts.dut.{part}")!
                .Value;

        Assert.Equal(2 * 0.5e-3, Watts(0, "amplifiers"), 1e-12);
        Assert.Equal((6 + 3) * 500e-15 * 4 * Rate, Watts(0, "comparators"), 1e-12);
        Assert.Equal(0, Watts(0, "reference"));
        Assert.Equal(2 * 1e-12 * 0.5 * 2 * Rate, Watts(-0.5, "reference"), 1e-12);
    }

    [Fact]
    public void Better_matching_and_less_noise_are_paid_for_in_capacitance()
    {
        double Reference(PipelineParameters design) => Test(design).Number("power.parts.dut.reference")!.Value;
        var design = Clean with { Noise = [], Capacitance = [1e-15], Stages = [2.5], FlashBits = 10 };

        Assert.Equal(4, Reference(design with { Mismatch = 1e-4 }) / Reference(design with { Mismatch = 2e-4 }), 0.01);
        Assert.Equal(10, Reference(design with { Noise = [-80] }) / Reference(design with { Noise = [-70] }), 0.05);
    }

    [Fact]
    public void No_values_within_range_crash_it_or_give_a_code_outside_its_range()
    {
        var start = Preset("pipeline-14b") with
        {
            CalibrationSamples = 2560,
            Calibration = CalibrationMode.Background,
            WorkloadBalanced = false,
            SharedAmplifiers = true,
            Csii = false,
        };
        var numbers = start
            .Declared()
            .Where(parameter =>
                !double.IsNaN(parameter.Max) && !parameter.Key.EndsWith("_samples", StringComparison.Ordinal)
            )
            .ToArray();
        int ran = 0;
        Gen.Select(Gen.Int[0, numbers.Length - 1], Gen.Bool)
            .Array[4]
            .ForAll(150, extremes =>
            {
                var design = extremes.Aggregate(start, (set, pick) =>
                    (PipelineParameters)
                        set.With(
                            numbers[pick.Item1].Key,
                            Invariant($"{(pick.Item2 ? numbers[pick.Item1].Max : numbers[pick.Item1].Min):R}")
                        )
                );
                if (design.Conflict() is null)
                {
                    var rig = Rig.Run(design, [.. Uniform(600), 1e300], design.SampleRate);
                    Assert.All(rig.Values, code => Assert.InRange(code, 0, (1 << design.Bits) - 1));
                    Assert.True(rig.Metrics.Number("power.total_w") > 0);
                    ran++;
                }
            });
        Assert.InRange(ran, 50, 150);
    }

    [Theory]
    [InlineData("stages=2", "1.5, 2.5 and 3.5")]
    [InlineData("bits=18", "resolve only 16 bits")]
    [InlineData("flash_bits=12", "resolve 25 bits")]
    [InlineData("calibrated_stages=7", "only 6 stages")]
    [InlineData("coefficients=0.01,0.02", "have 26")]
    [InlineData("sample_rate=1 GHz", "dead_time")]
    [InlineData("shared_amplifiers=true", "cannot be shared")]
    [InlineData("raw_output=true", "analyze --chain")]
    public void Settings_that_do_not_fit_together_are_refused(string setting, string cause) =>
        Assert.Contains(
            cause,
            Call.Refusal("test", "pipeline-14b", "--set", "adc." + setting),
            StringComparison.Ordinal
        );
}
