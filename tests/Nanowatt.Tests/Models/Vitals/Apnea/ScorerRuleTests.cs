using CsCheck;
using Nanowatt.Chains;
using Nanowatt.Runs;
using Nanowatt.Signals;
using Nanowatt.Vitals.Apnea;

namespace Nanowatt.Tests.Models.Vitals.Apnea;

public class ScorerRuleTests
{
    [Theory]
    [InlineData(7, 0, null)]
    [InlineData(11, 0, "apnea")]
    [InlineData(90, 0, "apnea")]
    [InlineData(30, 0.1, "apnea")]
    [InlineData(12, 0.2, "hypopnea")]
    [InlineData(30, 0.45, "hypopnea")]
    [InlineData(11, 0.45, null)]
    [InlineData(30, 0.65, null)]
    public void One_reduction_is_scored_by_its_depth_and_length(double seconds, double left, string? kind)
    {
        var events = Nights
            .Scorer.Run(Rig.Sine(0.25, 0.5, Nights.Rate, 15_000).Cut(300, seconds, left))
            .Metrics.Events();
        Assert.Equal(kind is null ? [] : [kind], events.Select(found => found.Kind));
        Assert.All(events, found => Assert.Equal(300, found.Start, 1.5));
        Assert.All(events, found => Assert.Equal(seconds, found.Duration, 2.5));
    }

    [Fact]
    public void The_thresholds_can_be_set()
    {
        double[] flow = Nights.Quiet(900).Cut(200, 14).Cut(600, 30, 0.25);
        string Kinds(params string[] settings) =>
            string.Join(' ', Nights.Scorer.Set(settings).Run(flow).Metrics.Events().Select(found => found.Kind));
        Assert.Equal("apnea hypopnea", Kinds());
        Assert.Equal("apnea apnea", Kinds("scorer.apnea_drop=65 %"));
        Assert.Equal("hypopnea", Kinds("scorer.min_duration=20", "scorer.flow_only_duration=20"));
        Assert.Equal("apnea", Kinds("scorer.flow_only_drop=0.9", "scorer.deep_drop=0.9"));
    }

    [Fact]
    public void The_square_root_of_nasal_pressure_gives_the_events_of_the_flow()
    {
        double[] flow = Nights.Quiet(900).Cut(200, 20).Cut(400, 30, 0.3).Cut(600, 30, 0.65);
        var pressure = Recording.FromSamples(
            Array.ConvertAll(flow, litres => litres * Math.Abs(litres)),
            Nights.Rate,
            "cmH2O"
        );
        RunResult raw = Simulator.Run(Nights.Scorer, pressure),
            rooted = Simulator.Run(Nights.Scorer.With("scorer.square_root", "true"), pressure);
        Assert.Equal(["apnea", "apnea", "hypopnea"], raw.Metrics.Events().Select(found => found.Kind));
        Assert.Contains(raw.Warnings, warning => warning.Contains("scorer.square_root=true", StringComparison.Ordinal));
        Assert.Equal(["apnea", "hypopnea"], rooted.Metrics.Events().Select(found => found.Kind));

        // The same where the monitor's own cannula squares the flow.
        var monitor = Nights.Monitor.Set("cannula.laminar=0", "cannula.turbulent=140", "scorer.square_root=true");
        Assert.Equal(["apnea", "hypopnea"], monitor.Run(flow).Metrics.Events().Select(found => found.Kind));
    }

    [Fact]
    public void Six_short_breaths_a_minute_with_pauses_between_are_no_apnea()
    {
        double[] flow =
        [
            .. Enumerable.Range(0, 45_000).Select(i => i % 250 < 75 ? double.SinPi(2 * (i % 250) / 75.0) : 0),
        ];
        var metrics = Nights.Scorer.Run(flow).Metrics;
        Assert.Empty(metrics.Events());
        Assert.Equal(1800, metrics.Number("apnea.valid_s"));
    }

    [Fact]
    public void Two_apneas_with_one_breath_between_them_are_two() =>
        Assert.Equal(
            2,
            Nights
                .Scorer.Run(Rig.Sine(0.25, 0.5, Nights.Rate, 15_000).Cut(200, 40).Cut(244, 40))
                .Metrics.Number("apnea.apneas")
        );

    [Theory]
    [InlineData(1000, 150, 0, 0)]
    [InlineData(1000, 300, 0.01, 0)]
    [InlineData(1000, 2000, 0, 0)]
    [InlineData(1000, 2000, 0.01, 0)]
    [InlineData(1000, 2000, 0.1, 0)]
    [InlineData(1000, 2000, 0, 3)]
    [InlineData(1000, 2000, 0, double.NaN)]
    [InlineData(1000, 40, 0, double.NaN)]
    [InlineData(0, 60, 0.01, 0)]
    [InlineData(0, 3000, 0.01, 0)]
    [InlineData(600, 2700, 0.01, 0)]
    public void A_sensor_that_is_off_is_excluded_time(double start, double seconds, double noise, double level)
    {
        double[] flow = Nights.Quiet(3600).Cut(3400, 20);
        var off = flow.AsSpan((int)(start * Nights.Rate), (int)(seconds * Nights.Rate));
        off.Fill(level);
        new NoiseStream(1).AddNormal(0, noise, off);
        var result = Nights.Scorer.Run(flow);
        Assert.Equal(3400, Assert.Single(result.Metrics.Events()).Start, 2.0);
        Assert.Equal(seconds, result.Metrics.Number("apnea.excluded_s")!.Value, 8.0);
        Assert.Equal(3600 / (3600 - seconds), result.Metrics.Number("apnea.events_per_hour")!.Value, 0.1);
        Assert.True(seconds < 120 || result.Warnings.Count > 0);
    }

    [Theory]
    [InlineData(0, 90_000)]
    [InlineData(1, 90_000)]
    [InlineData(1, 3)]
    public void A_recording_with_no_breathing_has_no_grade(double noise, int samples)
    {
        var result = Nights.Scorer.Run(new NoiseStream(1).Normals(samples, noise));
        Assert.Null(result.Metrics.Number("apnea.events_per_hour"));
        Assert.Null(result.Metrics.Text("apnea.severity"));
        Assert.Contains(result.Warnings, warning =>
            warning.Contains("no breathing was found", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void A_few_lost_samples_do_not_hide_an_apnea()
    {
        double[] flow = Nights.Quiet(600).Cut(300, 20).Cut(310, 0.5, double.NaN);
        Assert.Equal(1, Nights.Scorer.Run(flow).Metrics.Number("apnea.apneas"));
    }

    [Theory]
    [InlineData(2, 3, 0.6, 0)]
    [InlineData(3, 3, 0.6, 1)]
    [InlineData(3, 4, 0.6, 0)]
    [InlineData(4, 4, 0.6, 1)]
    [InlineData(0, 3, 0.4, 0)]
    [InlineData(5, 3, 1, 0)]
    public void With_an_oximeter_a_hypopnea_needs_a_desaturation(double fall, double rule, double left, int hypopneas)
    {
        var metrics = WithOximeter(Nights.Scorer.With("scorer.desaturation", rule), left, second =>
            second is > 335 and < 350 ? 96 - fall : 96
        ).Metrics;
        Assert.Equal(hypopneas, metrics.Number("apnea.hypopneas"));
        Assert.Equal(1, metrics.Number("apnea.apneas"));
        Assert.Equal(Invariant($"{rule} % desaturation"), metrics.Text("apnea.hypopnea_rule"));
    }

    [Fact]
    public void A_probe_that_is_off_makes_no_desaturation_and_leaves_the_flow_to_decide()
    {
        Assert.Equal(
            0,
            WithOximeter(Nights.Scorer, 0.6, second => second is > 335 and < 345 ? 0 : 96)
                .Metrics.Number("apnea.hypopneas")
        );
        var blind = WithOximeter(Nights.Scorer, 0.4, _ => 127);
        Assert.Equal(1, blind.Metrics.Number("apnea.hypopneas"));
        Assert.Contains(blind.Warnings, warning => warning.Contains("flow alone", StringComparison.Ordinal));
        Assert.Equal(
            1,
            WithOximeter(Nights.Scorer.With("scorer.oximeter", "none"), 0.4, _ => 96).Metrics.Number("apnea.hypopneas")
        );
        Assert.Contains(
            "SaO2",
            Assert
                .Throws<NanowattException>(() =>
                    WithOximeter(Nights.Scorer.With("scorer.oximeter", "SaO3"), 1, _ => 96)
                )
                .Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void Neither_the_unit_nor_the_zero_nor_the_pieces_change_the_events()
    {
        double[] flow = Simulator
            .Generate(Nights.Scorer.Set("source.duration=20 min", "source.events_per_hour=40"))
            .ReadAll(0);
        var expected = Nights.Scorer.Run(flow).Metrics.Events();
        Assert.InRange(expected.Count, 11, 13);
        string[] units = ["L/min", "cmH2O", "mbar", "Pa", "", "furlongs"];
        Gen.Select(Gen.Int[0, units.Length - 1], Gen.Double[-6, 6], Gen.Bool, Gen.Double[-100, 100], Gen.Int[1, 5000])
            .ForAll(20, drawn =>
            {
                var (unit, decades, inverted, zero, piece) = drawn;
                double[] other = Array.ConvertAll(flow, value =>
                    (value + zero) * Math.Pow(10, decades) * (inverted ? -1 : 1)
                );
                Assert.Equal(
                    expected,
                    Simulator
                        .Run(
                            Nights.Scorer,
                            Recording.FromSamples(other, Nights.Rate, units[unit]),
                            new RunOptions { ChunkLength = piece }
                        )
                        .Metrics.Events()
                );
            });
    }

    [Fact]
    public void Any_rule_runs_and_gives_events_in_order_within_the_night()
    {
        var night = Simulator.Generate(
            Nights.Scorer.Set("source.duration=10 min", "source.events_per_hour=40", "source.oximeter=true")
        );
        var numbers = new ApneaParameters().Declared().Where(parameter => parameter.IsNumber).ToList();
        Gen.Int[0, 3]
            .Array[numbers.Count]
            .ForAll(100, picks =>
            {
                var chain = numbers
                    .Zip(picks)
                    .Where(pick => pick.Second < 2)
                    .Aggregate(Nights.Scorer, (changed, pick) =>
                        changed.With($"scorer.{pick.First.Key}", pick.Second == 0 ? pick.First.Min : pick.First.Max)
                    );
                var starts = chain.Blocks[0].Parameters.Conflict() is null
                    ? Simulator.Run(chain, night).Metrics.Events().ConvertAll(found => found.Start)
                    : [];
                Assert.Equal(starts.Order(), starts);
                Assert.All(starts, start => Assert.InRange(start, 0, 600));
            });
    }

    [Fact]
    public void A_stretch_keeps_the_times_of_the_recording_and_only_its_own_labels()
    {
        Annotation[] labels =
        [
            new(200, 20, "Central Apnea"),
            new(900, 20, "Obstructive Apnea"),
            new(1000, 5, "Snore"),
            new(1100, 5, "Arousal"),
        ];
        var metrics = Nights
            .Scorer.Run(Nights.Quiet(1500).Cut(200, 20).Cut(900, 20), labels, new RunOptions { From = 600 })
            .Metrics;
        Assert.Equal(900, Assert.Single(metrics.Events()).Start, 2.0);
        Assert.Equal(
            [1, 0, 0, 4],
            [
                metrics.Number("apnea.tp"),
                metrics.Number("apnea.fp"),
                metrics.Number("apnea.fn"),
                metrics.Number("apnea.events_per_hour"),
            ]
        );
    }

    [Theory]
    [InlineData(0.6, "auto")]
    [InlineData(0.5, "none")]
    public void Hypopneas_that_fill_two_thirds_of_the_night_do_not_become_the_baseline(double left, string oximeter)
    {
        double[] flow = Rig.Sine(0.25, 0.5, Nights.Rate, 90_000),
            saturation = [.. Enumerable.Range(0, 3600).Select(second => second % 60 is > 45 and < 58 ? 91.0 : 96)];
        flow = Enumerable.Range(2, 56).Aggregate(flow, (cut, minute) => cut.Cut(60 * minute, 40, left));
        var night = new MemoryRecording(
            "night",
            [new Channel("SpO2", "%", 1, 3600), new Channel("Flow", "L/s", Nights.Rate, 90_000)],
            [saturation, flow]
        );

        Assert.Equal(
            56,
            Simulator.Run(Nights.Scorer.With("scorer.oximeter", oximeter), night).Metrics.Number("apnea.hypopneas")
        );
    }

    [Fact]
    public void Empty_cells_between_an_oximeters_readings_are_passed_over()
    {
        double[] saturation =
        [
            .. Enumerable
                .Range(0, 25_000)
                .Select(n =>
                    n % 25 > 0 ? double.NaN
                    : n / 25 is > 335 and < 350 ? 92
                    : 96
                ),
        ];
        var night = new MemoryRecording(
            "night",
            [new Channel("SpO2", "%", Nights.Rate, 25_000), new Channel("Flow", "L/s", Nights.Rate, 25_000)],
            [saturation, Rig.Sine(0.25, 0.5, Nights.Rate, 25_000).Cut(300, 24, 0.6)]
        );

        Assert.Equal(1, Simulator.Run(Nights.Scorer, night).Metrics.Number("apnea.hypopneas"));
    }

    [Fact]
    public void A_label_where_samples_are_missing_is_no_missed_apnea()
    {
        var metrics = Nights
            .Scorer.Run(
                Nights.Quiet(1500).Cut(200, 20).Cut(600, 300, double.NaN),
                [new(200, 20, "apnea"), new(700, 20, "apnea")]
            )
            .Metrics;

        Assert.Equal([1, 0], [metrics.Number("apnea.tp"), metrics.Number("apnea.fn")]);
    }

    private static RunResult WithOximeter(Chain chain, double left, Func<int, double> saturation)
    {
        double[] flow = Rig.Sine(0.25, 0.5, Nights.Rate, 25_000).Cut(300, 24, left).Cut(700, 20);
        double[] oximeter = [.. Enumerable.Range(0, 4000).Select(sample => saturation(sample / 4))];
        return Simulator.Run(
            chain,
            new MemoryRecording(
                "night",
                [new Channel("SaO2", "%", 4, 4000), new Channel("Flow", "L/s", Nights.Rate, 25_000)],
                [oximeter, flow]
            )
        );
    }
}
