using System.Numerics;
using CsCheck;
using Nanowatt.Blocks.FrontEnds.Chopper;
using Nanowatt.Measurements.Response;
using Nanowatt.Runs;
using Nanowatt.Signals;
using static Nanowatt.Tests.Support.Preset;

namespace Nanowatt.Tests.Models.Blocks.FrontEnds;

public class ChopperAmplifierTests
{
    private const double Rate = 2000;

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
        // Two transistors, each with 2qI of shot noise and gm = I / (n·kT/q).
        double each = 0.5 * 0.04 * 12.6e-6;
        double gm = each / (1.4 * 0.025852);
        double density = Math.Sqrt(2 * 2 * 1.602e-19 * each) / gm;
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
        Near(
            slow.WhiteNoise - (slow with { FlickerNoise = 0 }).WhiteNoise,
            Math.Pow(new NoiseSpectrum(chopped, Rate).Rms(0.5, 5.5), 2) / 5,
            0.08
        );
    }

    [Theory]
    [InlineData(0.05, 0)]
    [InlineData(0.06, 0.6)]
    [InlineData(-0.3, -1.25)]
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

        // The loop must take up all but 12.5 mV of the step, at 2π · 0.5 Hz · 12.5 mV a second.
        double clipping = 3 / Math.PI;
        Near(clipping, rig.Values.Count(value => value > 1.249) / Rate, 0.01);
        Near(1.25 * Math.Exp(-Math.PI), rig.Values[(int)((clipping + 1) * Rate)], 0.01);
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

    private static NoiseSpectrum Noise(ChopperParameters amplifier) =>
        new(Rig.Run(amplifier, new double[1 << 18], Rate).Values, Rate);
}
