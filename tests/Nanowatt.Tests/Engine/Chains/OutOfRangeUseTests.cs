using System.Text.Json;

namespace Nanowatt.Tests.Engine.Chains;

/// <summary>Legal settings under which a measurement no longer holds: it allows for them, or says so.</summary>
public sealed class OutOfRangeUseTests
{
    [Theory]
    [InlineData("soc-pressure", "spi.transactions=1 s: AFE_HIGH_PASS = 0.5 Hz", "retuned during the run")]
    [InlineData("soc-pressure", "spi.transactions=10 s: AFE_ENABLE = off", "retuned during the run")]
    [InlineData("soc-lead-off", "spi.transactions=5 s: AFE_LOW_PASS = 110 Hz", "retuned during the run")]
    [InlineData("photo-pwm", "source.level=30 mW/cm2", "pulses are so short")]
    [InlineData("pesticide-meter", "adc.timer_rate=2k", "no detection limit")]
    [InlineData("pesticide-meter", "source.concentrations=0,6e-6,1e-3", "stray light")]
    [InlineData("soc-stimulator", "stimulator.width=20us", "do not reach their amplitude")]
    public void A_reading_that_cannot_be_trusted_is_warned_of(string preset, string setting, string warning)
    {
        Assert.Contains(warning, Call.Tool("run", preset, "--set", setting).Error, StringComparison.Ordinal);
        Assert.DoesNotContain(warning, Call.Tool("run", preset).Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(110)]
    [InlineData(270)]
    public void Lead_off_allows_for_the_low_pass_at_its_test_tone(int corner)
    {
        var found = Call.Json("run", "soc-lead-off", "--set", $"afe.low_pass={corner}").At("recordings.0.lead_off");

        Assert.Equal(20, found.Number("first_s"), 0.2);
        Assert.Equal(400e3, found.Number("impedance_ohm"), 12e3);
    }

    [Fact]
    public void A_pulse_cut_short_by_compliance_reports_the_current_that_flowed()
    {
        var pulses = Call.Json("run", "soc-stimulator", "--set", "stimulator.electrode_capacitance=10nF")
            .At("recordings.0.stimulation");

        // 10 nF charges to the compliance limit of 3 V.
        Assert.Equal(30e-9, pulses.Number("amplitude_a") * pulses.Number("width_s"), 5e-9);
    }

    [Fact]
    public void A_lower_corner_does_not_improve_the_noise_efficiency()
    {
        static double Nef(params string[] flags) => Call.Json(["test", "afe-soc", .. flags]).Number("front_end.nef");

        Assert.Equal(1, Nef("--set", "low_pass=20") / Nef(), 0.05);
    }

    [Fact]
    public void What_the_sample_rate_cannot_show_is_null()
    {
        Assert.Equal(
            JsonValueKind.Null,
            Call.Json("run", "soc-eeg", "--set", "adc.sample_rate=50", "--set", "mux.scan_rate=50")
                .At("recordings.0.eeg.gamma_v")
                .ValueKind
        );
        Assert.Equal(
            JsonValueKind.Null,
            Call.Json("test", "envelope", "--set", "detector.sample_rate=10").At("envelope.corner_hz").ValueKind
        );
    }

    [Fact]
    public void Another_dies_coefficients_are_warned_of()
    {
        using var scratch = new Scratch();
        Call.Json("test", "pipeline-14b", "--seed", "7", "--stimulus", "sine", "--save-model", scratch["die.toml"]);

        Assert.Contains(
            "calibration lowers",
            Call.Tool("test", scratch["die.toml"], "--stimulus", "sine").Error,
            StringComparison.Ordinal
        );
        Assert.DoesNotContain(
            "calibration lowers",
            Call.Tool("test", scratch["die.toml"], "--stimulus", "sine", "--seed", "7").Error,
            StringComparison.Ordinal
        );
    }
}
