using Nanowatt.Formats;
using Nanowatt.Runs;
using Nanowatt.Signals;

namespace Nanowatt.Tests.Models.Vitals.Apnea;

public class ScorerAccuracyTests
{
    [Theory]
    [InlineData("apnea")]
    [InlineData("apnea-monitor")]
    public void The_shared_nights_are_normal_and_their_apneas_are_found(string preset)
    {
        var chain = preset == "apnea" ? Nights.Scorer : Nights.Monitor;
        var results = Nights.SharedFiles.Select(file => Simulator.Run(chain, RecordingFile.Open(file))).ToList();
        var total = RunResult.Total(results).Metrics;
        Assert.Equal(25, total.Number("apnea.apneas_only.tp") + total.Number("apnea.apneas_only.fn"));
        Assert.InRange(total.Number("apnea.apneas_only.f1")!.Value, 0.90, 1);

        // A night runs from noon to noon, and has a file for each time that the mask was put on.
        var nights = results
            .GroupBy(result =>
                DateTime.ParseExact(Path.GetFileName(result.File)[..15], "yyyyMMdd_HHmmss", null).AddHours(-12).Date
            )
            .ToList();
        Assert.Equal(6, nights.Count);
        Assert.All(nights, night => Assert.Equal("normal", RunResult.Total([.. night]).Metrics.Text("apnea.severity")));
        if (preset == "apnea-monitor")
        {
            Assert.InRange(total.Number("apnea_chip.apneas_only.tp")!.Value, 24, 25);
            Assert.Equal(
                total.Number("apnea_chip.register"),
                total.Number("apnea_chip.apneas_only.tp") + total.Number("apnea_chip.apneas_only.fp")
            );
        }
    }

    // Sessions of both machines in which the machine itself scored nothing.
    [Theory]
    [InlineData("device-a/20250911_023029")]
    [InlineData("device-b/20241018_023945")]
    [InlineData("device-b/20250203_001456")]
    public void Apneas_cut_into_real_flow_give_the_true_index(string session)
    {
        double[] real = Nights.Real(session);
        foreach (
            var (perHour, shortest, longest) in new[]
            {
                (0, 12, 90),
                (5, 12, 90),
                (15, 12, 90),
                (30, 12, 90),
                (45, 12, 90),
                (60, 12, 90),
                (60, 12, 14),
                (20, 89, 90),
                (34, 89, 90),
                (60, 44, 48),
            }
        )
        {
            double[] flow = [.. real];
            var apneas = Nights.CutApneas(flow, perHour, shortest, longest);
            Nights.AssertIndex(apneas.Count * 3600 * Nights.Rate / flow.Length, Nights.Scorer.Run(flow, apneas));
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(5)]
    [InlineData(15)]
    [InlineData(30)]
    [InlineData(60)]
    [InlineData(40, "source.longest=90")]
    [InlineData(60, "source.shortest=30", "source.longest=50", "source.hypopnea_share=0")]
    [InlineData(60, "source.shortest=25", "source.longest=35", "source.hypopnea_share=1")]
    [InlineData(0, "source.breath_rate=6")]
    [InlineData(30, "source.breath_rate=6")]
    [InlineData(30, "source.breath_rate=30")]
    [InlineData(30, "source.sample_rate=4")]
    [InlineData(30, "source.sample_rate=8")]
    [InlineData(30, "source.sample_rate=128")]
    [InlineData(30, "source.noise=0.2", "source.heartbeat=0.3")]
    [InlineData(0, "source.variability=0.25", "source.wander=0.7")]
    [InlineData(30, "source.variability=0.2", "source.wander=0.7")]
    [InlineData(0, "source.oximeter=true", "source.variability=0.25")]
    [InlineData(60, "source.oximeter=true")]
    public void Generated_nights_give_the_true_index(double perHour, params string[] settings) =>
        Nights.AssertIndex(
            perHour,
            Simulator.Run(
                Nights.Scorer.With("source.events_per_hour", perHour).Set(["source.duration=4 h", .. settings])
            )
        );

    // What other sensors do to the flow: a cannula squares it, a thermistor lags, and amplifiers couple, drift, hum and
    // clip.
    [Theory]
    [InlineData("square law")]
    [InlineData("thermistor")]
    [InlineData("high-pass")]
    [InlineData("drift")]
    [InlineData("snoring")]
    [InlineData("clipping")]
    [InlineData("turning over")]
    public void Other_sensors_give_the_true_index(string sensor)
    {
        double[] flow = Nights.Real("device-a/20250911_023029");
        var apneas = Nights.CutApneas(flow, 40, 12, 90);
        Biquad lag = Rig.FirstOrderLowPass(0.1, Nights.Rate),
            coupling = Biquad.FirstOrderHighPass(0.05, Nights.Rate);
        for (int i = 0; i < flow.Length; i++)
        {
            double time = i / Nights.Rate,
                q = flow[i];
            flow[i] = sensor switch
            {
                "square law" => q * Math.Abs(q),
                "thermistor" => lag.Step(q),
                "high-pass" => coupling.Step(q),
                "drift" => q + 50 + (0.4 * double.SinPi(2 * time / 150)),
                "snoring" => q + (0.5 * double.SinPi(2 * 9 * time)),
                "clipping" => Math.Clamp(q, -0.2, 0.2),
                _ => q * ((int)(time / 1300) % 2 == 0 ? 1 : 0.3),
            };
        }

        Nights.AssertIndex(apneas.Count * 3600 * Nights.Rate / flow.Length, Nights.Scorer.Run(flow, apneas));
    }

    [Fact]
    public void The_monitor_reports_both_paths()
    {
        using var scratch = new Scratch();
        var json = Call.Json("run", "apnea-monitor", "--set", "source.duration=2 h", "--report", scratch["night.html"])
            .At("total");
        Assert.Equal(20, json.Number("apnea.events_per_hour"), 3.0);
        Assert.Equal("moderate", json.At("apnea.severity").GetString());
        Assert.Equal(0, json.Number("apnea_chip.apneas_only.fn"));
        Assert.Equal(33e-6, json.Number("power.paths.chip_amp"), 0.05 * 33e-6);
        Assert.Equal(
            json.Number("power.total_w"),
            json.Number("power.paths.chip_amp")
                + json.Number("power.paths.record_amp")
                + json.Number("power.blocks.sensor"),
            1e-12
        );
        string report = File.ReadAllText(scratch["night.html"]);
        Assert.All(["Events by hour", "Events counted through the night", "Breath periods", "not of sleep"], part =>
            Assert.Contains(part, report, StringComparison.Ordinal)
        );
    }
}
