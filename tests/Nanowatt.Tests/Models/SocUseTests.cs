using System.Numerics;
using Nanowatt.Formats;
using Nanowatt.Formats.Chains;
using Nanowatt.Runs;
using Nanowatt.Signals;
using Nanowatt.Tests.Models.Blocks;
using static Nanowatt.Tests.Support.Preset;

namespace Nanowatt.Tests.Models;

public class SocUseTests
{
    // The split array's parasitic takes 2 % off the gain for signals of a few LSB.
    private const string LinearConverter = "adc.bridge_parasitic=0";

    public static TheoryData<string> Uses =>
        [.. Presets.Names.Where(name => name.StartsWith("soc-", StringComparison.Ordinal))];

    [Theory]
    [MemberData(nameof(Uses))]
    public void Every_use_runs_without_trouble_and_gives_the_same_codes_in_any_pieces(string preset)
    {
        var chain = preset == "soc-pain-relief" ? With(preset) : With(preset, "source.duration=6");
        string last = chain.Blocks[^1].Name;
        Rig whole = Rig.Run(chain, block: last),
            pieces = Rig.Run(chain, options: new RunOptions { ChunkLength = 37 }, block: last);
        Assert.Empty(whole.Result.Warnings);
        Assert.Empty(whole.Result.Broken());
        Assert.NotEmpty(whole.Values);
        Assert.Equal(whole.Values, pieces.Values);
        Assert.InRange(whole.Result.Figure("battery.life_days"), 1, 1000);
        Near(whole.Result.Figure("power.total_w"), pieces.Result.Figure("power.total_w"), 1e-9);
    }

    [Theory]
    [InlineData(20, 1e-6)]
    [InlineData(40, 1e-6)]
    [InlineData(60, 1e-7)]
    public void Active_drive_cuts_the_mains_pickup_by_its_loop_gain(double decibels, double current)
    {
        string[] strong =
        [
            LinearConverter,
            "source.amplitude=0",
            "source.duration=20",
            "electrodes.mains_current=20u",
            $"electrodes.drive_gain={decibels}",
            Invariant($"electrodes.drive_current={current}"),
        ];

        // One pole: the amplifier's transconductance, at 85 % of the weak-inversion limit, into 100 pF.
        double gain = Math.Pow(10, decibels / 20);
        double pole = current / (2 * 1.35 * 0.025865 / 0.85) / (2 * Math.PI * 100e-12) / gain;
        Near(
            (1 + (gain / new Complex(1, 50 / pole))).Magnitude,
            Run("soc-ecg-passive", strong).Figure("mains.pickup_v") / Run("soc-ecg", strong).Figure("mains.pickup_v"),
            0.03
        );
    }

    [Theory]
    [InlineData("2M")]
    [InlineData("1G")]
    public void A_loose_lead_is_flagged_within_a_window(string impedance)
    {
        var result = Run(
            "soc-lead-off",
            "source.duration=10",
            "electrodes.loose_at=6.23",
            $"electrodes.loose_impedance={impedance}"
        );
        Assert.Equal(6.23, result.Figure("lead_off.first_s"), 0.1);
        Assert.Equal(10 - 6.23, result.Figure("lead_off.off_s"), 0.2);
    }

    [Fact]
    public void A_good_lead_is_not_flagged_and_its_impedance_is_found()
    {
        var result = Run("soc-lead-off", "source.amplitude=4m", "electrodes.loose_at=auto", "afe.mismatch=0");
        Assert.Equal(0, result.Figure("lead_off.flagged"));
        Near(400e3, result.Figure("lead_off.impedance_ohm"), 0.01);
    }

    [Theory]
    [InlineData("temperature", "degc", 25)]
    [InlineData("temperature", "degc", 41)]
    [InlineData("pressure", "pa", 8000)]
    [InlineData("pressure", "pa", 18000)]
    [InlineData("impedance", "ohm", 100)]
    [InlineData("impedance", "ohm", 580)]
    public void Every_reading_is_within_one_percent_on_any_die(string quantity, string unit, double level)
    {
        var chain = With(
            $"soc-{quantity}",
            $"source.level={level}",
            "source.swing=0",
            "source.duration=3",
            "afe.mismatch=2 %"
        );
        foreach (
            var result in Enumerable
                .Range(1, 8)
                .Select(seed => Simulator.Run(chain, null, new RunOptions { Seed = seed }))
        )
        {
            Near(level, result.Figure($"{quantity}.min_{unit}"), 0.01);
            Near(level, result.Figure($"{quantity}.max_{unit}"), 0.01);
        }
    }

    [Fact]
    public void Impedance_follows_breathing()
    {
        var result = Run("soc-impedance", "source.swing=2");
        Near(4, result.Figure("impedance.max_ohm") - result.Figure("impedance.min_ohm"), 0.1);
    }

    [Fact]
    public void Gain_calibration_restores_the_common_mode_rejection()
    {
        var usual = Run("soc-gain-calibration");
        Assert.True(
            usual.Figure("gain_calibration.cmrr_db") > usual.Figure("gain_calibration.uncalibrated_cmrr_db") + 20
        );

        // With quiet inputs, a longer tone and a fine, linear converter, nothing hides what is left.
        var quiet = Run(
            "soc-gain-calibration",
            "source.background=0",
            "source.duration=60",
            "tone.duration=30",
            "afe.mismatch=3 %",
            "adc.bits=14",
            LinearConverter
        );
        double mismatch = quiet
            .Metrics.Numbers("gain_calibration.coefficients")
            .Max(coefficient => Math.Abs((1 / coefficient) - 1));
        Assert.Equal(-Physics.AmplitudeToDb(mismatch), quiet.Figure("gain_calibration.uncalibrated_cmrr_db"), 0.2);
        Assert.InRange(quiet.Figure("gain_calibration.uncalibrated_cmrr_db"), 15, 45);
        Assert.InRange(quiet.Figure("gain_calibration.cmrr_db"), 70, 140);
    }

    [Fact]
    public void Emg_level_and_median_frequency_are_the_sources()
    {
        var result = Run("soc-emg", "source.rest=0", "source.frequency=60", "emg.from=0", "emg.to=2000");

        // NumPy halves the power of this band-pass, at this rate, at 1.395 times its centre.
        Near(200e-6, result.Figure("emg.rms_v"), 0.04);
        Near(1.395 * 60, result.Figure("emg.median_frequency_hz"), 0.05);
    }

    [Theory]
    [InlineData(6, "theta")]
    [InlineData(10, "alpha")]
    public void The_eeg_rhythm_is_found_in_its_band(double frequency, string band)
    {
        var result = Run("soc-eeg", $"source.frequency={frequency}", "source.background=1u", LinearConverter);
        Assert.Equal(band, result.Metrics.Text("eeg.strongest"));
        Near(20e-6, result.Figure($"eeg.{band}_v"), 0.02);
    }

    [Fact]
    public void The_axis_is_that_of_the_generated_r_wave() =>
        Assert.Equal(
            double.RadiansToDegrees(Math.Atan2(0.75, 0.7)),
            Run("soc-ecg-3lead", "source.duration=20").Figure("axis.angle_deg"),
            3.0
        );

    [Fact]
    public void The_derived_lead_III_is_the_recorded_one()
    {
        var recording = RecordingFile.Open(Needs.Data("exg/s0010_re.hea"));
        var chain = With("soc-ecg-3lead", "adc.sample_rate=1k");
        var derived = Rig.Run(chain, recording, block: "leads").Output;
        var recorded = Rig.Run(chain, recording, new RunOptions { Channels = ["iii"] }, "leads");
        Assert.Contains("needs leads I and II", Assert.Single(recorded.Result.Warnings), StringComparison.Ordinal);
        double[] truth = [.. recorded.Values.Select(recorded.Output.Info.ToSource)];
        Assert.InRange(Rig.Rms(derived[2].ToArray().Zip(truth, (a, b) => a - b)) / Rig.Rms(truth), 0, 0.07);
    }

    [Theory]
    [InlineData("soc-ecg", "ecg/mitdb/100.hea", "qrs.f1", 0.999, 1)]
    [InlineData("soc-emg", "exg/emg_healthy.hea", "fidelity.prd_percent", 1, 20)]
    [InlineData("soc-emg", "exg/emg_neuropathy.hea", "fidelity.prd_percent", 1, 25)]
    [InlineData("soc-eeg", "exg/S001R01.edf", "fidelity.prd_percent", 1, 5)]
    public void The_shared_recordings_run(string preset, string file, string key, double least, double most)
    {
        var json = Call.Json("run", preset, Needs.Data(file));
        Assert.Empty(json.At("warnings").EnumerateArray());
        Assert.InRange(json.Number($"total.{key}"), least, most);
    }

    [Fact]
    public void Sending_less_lengthens_the_battery_life()
    {
        string[] presets = ["soc-ecg", "soc-ecg-compressed", "soc-ecg-beats"];
        double[] days = [.. presets.Select(preset => Run(preset).Figure("battery.life_days"))];
        Assert.True(days[1] > 2 * days[0] && days[2] > days[1], string.Join(", ", days));
        string table = Call.Tool(["compare", .. presets]).Out;
        Assert.All(days, life => Assert.Contains(Quantity.Duration(life * 86400), table, StringComparison.Ordinal));
    }

    [Fact]
    public void The_pain_relief_day_pays_for_each_phase_only_while_it_lasts()
    {
        var day = Run("soc-pain-relief");
        double assessing = 3 * 12 / 1440.0;
        double stimulating = 3 * 30 / 1440.0;
        Near(assessing * 1.8 * 15e-6, day.Figure("power.parts.afe.bias"), 0.002);
        Near(assessing * 2000 * 10, day.Figure("data.bits_per_s"), 0.002);
        Near(stimulating * 100 * 2 * 200e-6 * 500e-6 * 3.3, day.Figure("power.parts.stimulator.load"), 0.01);
        Near(50e-6, day.Figure("emg.rms_v"), 0.08);
    }

    [Theory]
    [InlineData("soc-lead-off", "adc.sample_rate=500", "too fast")]
    [InlineData("soc-temperature", "afe.high_pass=0.1", "high_pass to 0")]
    [InlineData("soc-impedance", "adc.sample_rate=500", "too low")]
    [InlineData("soc-gain-calibration", "source.channels=1", "two channels")]
    [InlineData("soc-eeg", "mux.slot=2ms", "do not fit")]
    public void A_use_that_cannot_work_is_refused(string preset, string setting, string cause) =>
        Assert.Contains(cause, Call.Refusal("run", preset, "--set", setting), StringComparison.Ordinal);
}
