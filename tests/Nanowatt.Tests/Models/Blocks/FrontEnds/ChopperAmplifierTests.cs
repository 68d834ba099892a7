using System.Numerics;
using CsCheck;
using Nanowatt.Blocks.FrontEnds.Chopper;
using Nanowatt.Measurements.Response;
using Nanowatt.Processes;
using Nanowatt.Runs;
using Nanowatt.Signals;
using static Nanowatt.Tests.Support.Preset;

namespace Nanowatt.Tests.Models.Blocks.FrontEnds;

public class ChopperAmplifierTests
{
    private const double Rate = 2000;
    private const double Ut = 0.025865;

    // Half of 2.7 V, less the four thermal voltages that keep a transistor saturated.
    private const double Swing = 1.35 - (4 * Ut);

    // A pair at 85 % of the highest gm/ID, 1/(n·Ut), steers its whole current with 2/(gm/ID).
    private const double PairVoltage = 2 * 1.35 * Ut / 0.85;

    private static readonly ChopperParameters Amplifier = new()
    {
        Gain = 40,
        LowPass = 500,
        Mismatch = 0,
    };
    private static readonly RunOptions Ideal = new() { Ideal = true };

    [Fact]
    public void The_low_pass_has_the_analog_magnitude_up_to_the_edge_of_the_band() =>
        Gen.Select(Gen.Double[1e-4, 0.25], Gen.Double[0, 0.42])
            .ForAll(200, point =>
            {
                var (corner, frequency) = point;
                var (now, before, kept) = new MatchedPole(corner, 1);
                var z = Complex.FromPolarCoordinates(1, -2 * Math.PI * frequency);
                Assert.Equal(
                    -Physics.PowerToDb(1 + Math.Pow(frequency / corner, 2)),
                    Physics.AmplitudeToDb(((now + (before * z)) / (1 - (kept * z))).Magnitude),
                    0.8
                );
            });

    [Fact]
    public void The_declared_delay_leaves_a_slow_tone_in_place() =>
        Assert.InRange(
            Rig.Run(Amplifier with { LowPass = 200 }, Rig.Sine(10, 1e-3, 360, 3600), 360, Ideal)
                .Result.Figure("fidelity.prd_percent"),
            0,
            0.3
        );

    [Fact]
    public void A_quarter_of_the_current_doubles_the_noise()
    {
        var quiet = Amplifier with { FlickerNoise = 0 };
        Near(2, Noise(quiet with { BiasCurrent = quiet.BiasCurrent / 4 }).Rms(1, 100) / Noise(quiet).Rms(1, 100), 0.01);
    }

    [Fact]
    public void With_no_offset_range_the_noise_is_that_of_a_pair_in_weak_inversion()
    {
        // Two transistors, each with 4kT·γ/gm. At that gm/ID the channel is 28 % inverted, so γ = n·(1/2 + 0.28/6).
        double gm = 0.04 * 12.6e-6 / PairVoltage;
        double density = Math.Sqrt(2 * 4 * 4.144e-21 * 1.35 * (0.5 + (0.28 / 6)) / gm);
        Near(
            density * Math.Sqrt(49),
            Noise(Amplifier with { OffsetLimit = 0, FlickerNoise = 0, Offset = 0 }).Rms(1, 50) / 100,
            0.03
        );
    }

    [Fact]
    public void Chopping_removes_the_flicker_noise()
    {
        var noisy = Amplifier with { FlickerNoise = 2e-6, HighPass = 0 };
        NoiseSpectrum plain = Noise(noisy with { ChopFrequency = 0 }),
            chopped = Noise(noisy);

        // 1/f noise has the same power, K·ln 10, in every decade.
        Near(2e-6 * Math.Sqrt(Math.Log(10)), plain.Rms(0.5, 5) / 100, 0.08);
        Near(
            2e-6 * Math.Sqrt(Math.Log(10)),
            Math.Sqrt(Math.Pow(plain.Rms(10, 100), 2) - Math.Pow(chopped.Rms(10, 100), 2)) / 100,
            0.05
        );
        Near(Math.Sqrt(4.5 / 45), chopped.Rms(0.5, 5) / chopped.Rms(5, 50), 0.08);
    }

    [Fact]
    public void The_flicker_noise_left_after_chopping_is_what_a_square_wave_folds_down()
    {
        const int HalfPeriod = 32;
        double[] noise = new double[1 << 20];
        new PinkNoise(new NoiseStream(1), Rate, 0.01).Add(1e-6, noise);
        double[] chopped = [.. noise.Select((value, n) => n / HalfPeriod % 2 == 0 ? value : -value)];
        var slow = Amplifier with { FlickerNoise = 1e-6, ChopFrequency = Rate / HalfPeriod / 2 };
        var circuit = new ChopperCircuit(slow, Technologies.Find("180nm")!.At("tt", 27, Flavour.Standard));
        Near(
            circuit.WhiteNoise(slow) - circuit.WhiteNoise(slow with { FlickerNoise = 0 }),
            Math.Pow(new NoiseSpectrum(chopped, Rate).Rms(0.5, 5.5), 2) / 5,
            0.08
        );
    }

    [Theory]
    [InlineData(0.05, 0)]
    [InlineData(0.06, 0.6)]
    [InlineData(-0.3, -Swing)]
    public void An_offset_is_cancelled_from_the_start_up_to_the_limit(double offset, double output)
    {
        var rig = Rig.Run(Amplifier, [.. Enumerable.Repeat(offset, 2000)], Rate, Ideal);
        Assert.All(rig.Values, value => Assert.Equal(output, value, 1e-3));
        Assert.Equal(
            output != 0,
            rig.Result.Warnings.Any(warning => warning.Contains("offset_limit", StringComparison.Ordinal))
        );
    }

    [Fact]
    public void After_an_overload_it_slews_back_and_then_settles()
    {
        var rig = Rig.Run(Amplifier with { HighPass = 0.5 }, [0, .. Enumerable.Repeat(0.05, 8000)], Rate, Ideal);

        // The loop must take up all of the step but swing/gain, at 2π · 0.5 Hz · swing/gain a second.
        double clipping = ((5 / Swing) - 1) / Math.PI;
        Near(clipping, rig.Values.Count(value => value > Swing - 0.001) / Rate, 0.01);
        Near(Swing * Math.Exp(-Math.PI), rig.Values[(int)((clipping + 1) * Rate)], 0.01);
        Assert.Contains("clipped", Assert.Single(rig.Result.Warnings), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("0", "80 dB", 1e-4)]
    [InlineData("50 %", "200 dB", 0.5e6 / 1.001e9)]
    public void Mains_gets_in_through_the_cmrr_and_the_imbalance(string imbalance, string cmrr, double leak)
    {
        var result = Run(
            "soc-ecg-passive",
            "source.amplitude=0",
            "source.duration=20",
            "electrodes.impedance=1M",
            "electrodes.mains_current=1u",
            $"electrodes.imbalance={imbalance}",
            $"afe.cmrr={cmrr}",
            "afe.low_pass=1150",
            "afe.mismatch=0",
            "adc.bridge_parasitic=0"
        );
        Near(leak, result.Figure("mains.pickup_v"), 0.02);
    }

    [Fact]
    public void Only_the_channels_in_use_draw_power()
    {
        double Power(int leads) =>
            Run("ecg-patch", $"source.leads={leads}", "source.duration=2").Figure("power.parts.afe.bias");
        Near(2.7 * 12.6e-6, Power(1), 1e-6);
        Near(2.7 * 101e-6, Power(8), 0.01);
        Assert.Contains(
            "afe.channels",
            Call.Refusal("run", "ecg-patch", "--set", "source.leads=9"),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void Too_little_current_costs_bandwidth() =>
        Assert.Contains(Run("afe-8ch", "afe.bias_current=20n").Warnings, warning =>
            warning.Contains("bandwidth", StringComparison.Ordinal)
        );

    [Theory]
    [InlineData("afe-8ch")]
    [InlineData("afe-soc")]
    public void The_published_chips_can_be_built(string preset) =>
        Assert.Empty(Run(preset, "source.duration=0.1").Violations);

    [Theory]
    [InlineData("supply=0.3", "headroom")]
    [InlineData("supply=12", "supply")]
    [InlineData("cmrr=200", "cmrr")]
    [InlineData("chop_frequency=0", "cmrr")]
    [InlineData("input_share=0.9", "input_share")]
    [InlineData("chop_frequency=1M", "settling")]
    [InlineData("bias_current=60n", "slew_rate")]
    [InlineData("bias_current=2n", "low_pass")]
    [InlineData("flicker_noise=0", "flicker_noise")]
    [InlineData("offset=0", "offset")]
    [InlineData("mismatch=0", "mismatch")]
    [InlineData("input_capacitance=1f", "input_capacitance")]
    [InlineData("common_mode_impedance=1T", "common_mode_impedance")]
    [InlineData("clock_capacitance=0", "clock_capacitance")]
    public void What_the_process_cannot_give_is_a_violation(string setting, string rule) =>
        Assert.Contains(Run("afe-8ch", "source.duration=0.1", $"afe.{setting}").Violations, found =>
            found.Rule == rule
        );

    [Fact]
    public void Half_the_flicker_noise_takes_four_times_the_input_capacitance()
    {
        double Capacitance(double flicker) =>
            Rig.Run(Amplifier with { FlickerNoise = flicker }, new double[8], Rate)
                .Result.Figure("sizing.dut.input_capacitance_f");
        Near(4, Capacitance(0.5e-6) / Capacitance(1e-6), 1e-6);
    }

    [Fact]
    public void An_input_stage_that_cannot_settle_loses_gain()
    {
        // A square wave through one pole ends each half period at tanh(T/4τ) of its height.
        double tau = 10 * (PairVoltage + 0.054) / (0.04 * 12.6e-6) * 1e-12;
        var fast = Amplifier with { ChopFrequency = 1 / (4 * tau) };
        Near(
            0.1 * Math.Tanh(1),
            Math.Sqrt(2) * Rig.Rms(Rig.Run(fast, Rig.Sine(20, 1e-3, Rate, 4000), Rate).Values),
            0.01
        );
    }

    [Fact]
    public void With_no_resistor_the_pair_compresses_as_a_hyperbolic_tangent()
    {
        var bare = Amplifier with { Gain = 20, OffsetLimit = 0, HighPass = 0 };
        double output = Rig.Run(bare, [.. Enumerable.Repeat(0.025, 2000)], Rate).Values.Average();
        Near(10 * PairVoltage * Math.Tanh(0.025 / PairVoltage), output, 0.003);
    }

    [Fact]
    public void A_starved_stage_slews_at_its_current_over_its_load()
    {
        // Of 20 nA, three branches take 10 % each and two stages share the rest.
        var starved = Amplifier with
        {
            BiasCurrent = 20e-9,
            InputShare = 0.1,
            HighPass = 0,
            ChopFrequency = 0,
            Offset = 0,
        };
        double[] output = Rig.Run(starved, [0, .. Enumerable.Repeat(0.012, 400)], 100e3).Values;
        Near(7e-9 / 5e-12, (output[30] - output[10]) / 20 * 100e3, 0.01);
    }

    [Fact]
    public void Its_noise_does_not_depend_on_the_rate_of_the_recording()
    {
        double Rms(double rate) =>
            Rig.Rms(Rig.Run(Amplifier with { LowPass = 125, Offset = 0 }, new double[(int)(16 * rate)], rate).Values);
        Near(Rms(128e3), Rms(500), 0.05);
    }

    [Fact]
    public void Ripple_on_the_supply_gets_in_by_the_supply_rejection()
    {
        var rig = Rig.Run(
            Amplifier with
            {
                SupplyRipple = 1,
                RippleFrequency = 20,
                Offset = 0,
            },
            new double[8000],
            Rate
        );
        double amplitude = 2 * rig.Values.Zip(Rig.Sine(20, 1, Rate, 8000), (a, b) => a * b).Average();
        Assert.Equal(rig.Result.Figure("sizing.dut.psrr_db"), -Physics.AmplitudeToDb(amplitude / 100), 0.2);
    }

    // At a rate at which next to nothing is folded into the band.
    private static NoiseSpectrum Noise(ChopperParameters amplifier) =>
        new(Rig.Run(amplifier, new double[1 << 21], 8 * Rate).Values, 8 * Rate);
}
