using Nanowatt.Blocks.Converters.Pipeline;
using Nanowatt.Runs;
using Nanowatt.Signals;
using static Nanowatt.Tests.Models.Blocks.Converters.Pipeline.PipelineRig;

namespace Nanowatt.Tests.Models.Blocks.Converters.Pipeline;

public class PipelineProcessTests
{
    private const double Rate = 1e6;

    // One stage, and a back end that measures its residue.
    private static readonly PipelineParameters OneStage = Clean with { Stages = [2.5], FlashBits = 16, Bits = 18 };

    [Fact]
    public void At_0_3_v_the_chip_no_longer_converts() => Assert.InRange(Chip("sndr_db", "adc.supply=0.3"), -100, 20);

    [Fact]
    public void The_gain_falls_towards_the_swing_and_the_loop_gain_divides_that()
    {
        var design = OneStage with
        {
            Supply = 1.8,
            AmplifierGain = [60],
            Distortion = [],
            Noise = [],
            Capacitance = [1e-9],
            AmplifierCurrent = [1e-3],
        };
        double swing = Rig.Run(design, [0], Rate).Metrics.Number("sizing.dut.swing_v")!.Value;
        Assert.InRange(swing, 1.4, 1.6);

        // At the end of the range three capacitors are switched in, and the residue is 4·v - 3.
        var linear = design with { Distortion = [0] };
        double residue = Residue(linear, 0.95) - 3;
        double lost = Residue(linear, 0.95) - Residue(design, 0.95);
        Assert.Equal(5e-3 * Math.Pow(residue, 3) / (swing * swing), lost, 5e-5);
    }

    [Fact]
    public void A_large_residue_slews_as_a_pair_with_a_tanh_current_does()
    {
        var design = OneStage with
        {
            Noise = [],
            Capacitance = [1e-9],
            NoiseFactor = 10,
            AmplifierCurrent = [47e-6],
            AmplifierEfficiency = 3,
            AmplifierGain = [200],
            RatedGain = [20],
            Supply = 3,
        };

        var sizes = Rig.Run(design, [0], Rate).Metrics;
        double unsettled = Math.Exp(-499e-9 / sizes.Number("sizing.dut.stage1_time_constant_s")!.Value);

        // Half of the current is the tail's, so the pair has steered it all at 1/6 V, or 5/6 V of the residue.
        const double Knee = 5.0 / 6;
        double error = Knee * Math.Asinh(unsettled * Math.Sinh(0.8 / Knee));
        Assert.InRange(error / (unsettled * 0.8), 1.1, 1.2);
        Assert.Equal(1, (3.8 - Residue(design, 0.95)) / error, 0.02);
    }

    [Fact]
    public void A_ringing_reference_dies_away_in_2l_over_r()
    {
        var design = OneStage with { Noise = [], Capacitance = [400e-12], ReferenceCapacitance = 9.6e-9, DeadTime = 0 };
        var ringing = design with { ReferenceResistance = 4, ReferenceInductance = 1e-6 };

        // Two 100 pF capacitors rise by half of the reference, out of 10 nF.
        Assert.Equal(2 * 0.01 * Math.Exp(-1), Residue(ringing, 0.5) - Residue(design, 0.5), 5e-5);
    }

    [Fact]
    public void The_buffer_on_the_chip_costs_its_current_and_a_starved_one_distorts()
    {
        const string Buffered = "adc.sample_rate=30.7M adc.reference_buffer=true adc.reference_current=";
        Assert.Equal(1.2 * 2e-3, Chip("power.parts.adc.reference_buffer", Buffered + "2m"), 1e-12);
        Assert.True(Chip("sfdr_db", Buffered + "auto") > Chip("sfdr_db", Buffered + "100u") + 10);

        // The surroundings then give only the bandgap.
        Assert.True(
            Chip("sizing.adc.reference_w", Buffered + "2m") < Chip("sizing.adc.reference_w", "adc.sample_rate=30.7M")
        );
    }

    [Fact]
    public void The_clock_receivers_current_sets_the_jitter_and_is_booked_once()
    {
        // √(q · 2nkT/q / (I · π·f·Vdd)) at 1 µA.
        double jitter = Math.Sqrt(1.602e-19 * 0.0698 / (1e-6 * Math.PI * Rate * 5));
        var design = Clean with { Jitter = null, ClockCurrent = 1e-6, FlashBits = 10, Bits = 20 };
        var metrics = Test(design, 300e3);
        Assert.Equal(-Physics.AmplitudeToDb(2 * Math.PI * 300e3 * jitter), metrics.Number("sndr_db")!.Value, 0.3);
        Assert.Equal(5e-6, metrics.Number("power.parts.dut.clock")!.Value, 1e-12);
    }

    [Fact]
    public void The_input_switch_distorts_in_proportion_to_the_frequency()
    {
        double Third(double tone) =>
            Test(
                    Clean with
                    {
                        Supply = 1.8,
                        Noise = [],
                        Capacitance = [1e-9],
                        SwitchResistance = 100,
                        FlashBits = 8,
                        Bits = 18,
                    },
                    tone
                )
                .Number("sfdr_db")!
                .Value;
        Assert.Equal(Physics.AmplitudeToDb(4), Third(100e3) - Third(400e3), 0.5);
    }

    [Fact]
    public void Halving_the_amplifiers_noise_doubles_the_capacitance_that_it_must_settle()
    {
        double TimeConstant(double factor) =>
            Rig.Run(
                    OneStage with
                    {
                        NoiseFactor = factor,
                        AmplifierEfficiency = null,
                        Noise = [],
                        Capacitance = [1e-9],
                    },
                    [0],
                    Rate
                )
                .Metrics.Number("sizing.dut.stage1_time_constant_s")!
                .Value;
        Assert.Equal(2, TimeConstant(1.1) / TimeConstant(1.2), 1e-9);
    }

    [Fact]
    public void The_14_bit_chip_needs_its_current()
    {
        double SndrAt(string bias) =>
            DesignRig.Test("pipeline-14b", 4.7e6, "adc.bias=" + bias).Number("sndr_db")!.Value;
        Assert.True(SndrAt("0.25") < SndrAt("1") - 3);
    }

    [Fact]
    public void Sized_amplifiers_settle_to_half_a_step_at_the_slow_corner()
    {
        const string Slow = "adc.amplifier_current=[] process.corner=ss process.temperature=85";

        // Eleven bits lie behind the first stage.
        double time = (0.5 / 45e6) - 1.1e-9;
        Assert.Equal(12 * Math.Log(2), time / Chip("sizing.adc.stage1_time_constant_s", Slow), 0.01);
        Assert.Equal(
            Chip("sizing.adc.stage1_current_a", "adc.amplifier_current=[]"),
            Chip("sizing.adc.stage1_current_a", Slow)
        );
    }

    [Fact]
    public void The_noise_power_goes_with_the_absolute_temperature()
    {
        const string Noisy = "adc.noise_factor=100  adc.sample_rate=25M  " + "process.temperature=";
        Assert.Equal(
            Physics.PowerToDb(398.15 / 233.15),
            Chip("snr_db", Noisy + "-40") - Chip("snr_db", Noisy + "125"),
            0.3
        );
    }

    [Fact]
    public void Ideal_changes_neither_the_static_power_nor_the_verdict()
    {
        var chain = DesignRig.Load("pipeline-12b", "adc.supply=0.3 source.duration=20u");
        var real = Rig.Run(chain).Metrics;
        var ideal = Rig.Run(chain, null, new RunOptions { Ideal = true }).Metrics;
        Assert.Equal(DesignRig.Rules(real), DesignRig.Rules(ideal));
        Assert.Equal(real.Number("power.parts.adc.amplifiers"), ideal.Number("power.parts.adc.amplifiers"));
    }

    private static double Chip(string key, string settings) =>
        DesignRig.Test("pipeline-12b", 10.7e6, settings).Number(key)!.Value;

    // The mean reading at the scale of the residue: the residue, and the level that was taken off.
    private static double Residue(PipelineParameters design, double volts) =>
        4
        * (
            (
                (Rig.Run(design, [.. Enumerable.Repeat(volts, 512)], design.SampleRate).Values.Average() + 0.5)
                / (1 << 17)
            ) - 1
        );
}
