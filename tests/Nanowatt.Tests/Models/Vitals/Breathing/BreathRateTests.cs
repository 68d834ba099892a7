using System.Globalization;
using CsCheck;
using Nanowatt.Chains;
using Nanowatt.Formats;
using Nanowatt.Formats.Chains;
using Nanowatt.Runs;
using Nanowatt.Signals;
using Nanowatt.Sources;

namespace Nanowatt.Tests.Models.Vitals.Breathing;

public class BreathRateTests
{
    private static readonly Chain Detector = ChainFile.Load("breath-rate");
    private static readonly BreathSoundSource Sound = new() { SampleRate = 2000 };

    private static double? Rate(RunResult result) => result.Metrics.Number("breath.rate_per_min");

    private static double[] Samples(BreathSoundSource source) => source.Generate(new NoiseStream(1), null).ReadAll(0);

    private static RunResult Run(double[] samples, double rate, RunOptions? options = null) =>
        Simulator.Run(Detector, Recording.FromSamples(samples, rate, "FS"), options);

    [Theory]
    [InlineData("breath-rate", 1, 0.95)]
    [InlineData("breath-monitor", 1, 0.90)]
    [InlineData("breath-rate", 0.7, 0.90)]
    [InlineData("breath-rate", 1.5, 0.90)]
    public void Stethoscope_recordings_are_within_one_a_minute(string preset, double speed, double share)
    {
        var chain = ChainFile.Load(preset);
        var lines = File.ReadLines(Needs.Data("breath/rates.csv")).Skip(1).Select(line => line.Split(',')).ToList();
        int right = lines.Count(line =>
        {
            var file = RecordingFile.Open(Needs.Data($"breath/{line[0]}"));
            var played = Recording.FromSamples(file.ReadAll(0), speed * file.Channels[0].Rate, "FS");
            return Math.Abs(
                    Rate(Simulator.Run(chain, played)) - (speed * double.Parse(line[1], CultureInfo.InvariantCulture))
                        ?? 99
                ) <= 1;
        });
        Assert.InRange(right, share * lines.Count, lines.Count);
    }

    [Theory]
    [InlineData("breath-rate")]
    [InlineData("breath-monitor")]
    public void Every_lung_sound_is_counted_from_4_to_60_a_minute(string preset)
    {
        var chain = ChainFile.Load(preset);
        var misses =
            from sound in Enum.GetValues<LungSound>()
            from rate in new[] { 4, 6, 9, 14, 24, 36, 48, 60 }
            let metrics = Simulator.Run(chain with { Source = Sound with { Sound = sound, Rate = rate } }).Metrics
            where !(metrics.Number("breath.error_per_min") <= 1)
            select $"{sound} at {rate}: {metrics.Number("breath.rate_per_min")}";
        Assert.Empty(misses);
    }

    [Fact]
    public void The_spectral_peak_doubles_the_rate_of_bronchovesicular_sound_and_the_default_does_not()
    {
        var chain = Detector with { Source = Sound with { Sound = LungSound.Bronchovesicular, Rate = 12 } };
        Assert.Equal(24, Rate(Simulator.Run(chain.With("breaths.method", "spectral-peak")))!.Value, 1.0);
        Assert.Equal(12, Rate(Simulator.Run(chain))!.Value, 0.5);
    }

    [Fact]
    public void Level_offset_and_the_length_of_the_pieces_do_not_matter()
    {
        double[] sound = Samples(Sound);
        double expected = Rate(Run(sound, 2000))!.Value;
        Gen.Select(Gen.Double[-6, 4], Gen.Double[-1, 1], Gen.Int[1, 5000])
            .ForAll(6, draw =>
                Assert.Equal(
                    expected,
                    Rate(
                        Run(
                            [.. sound.Select(value => Math.Pow(10, draw.Item1) * (value + draw.Item2))],
                            2000,
                            new RunOptions { ChunkLength = draw.Item3 }
                        )
                    )!.Value,
                    1e-6
                )
            );
    }

    [Theory]
    [InlineData(1000)]
    [InlineData(11_025)]
    [InlineData(48_000)]
    public void Any_sample_rate_will_do(double rate) =>
        Assert.InRange(
            Simulator
                .Run(Detector with { Source = Sound with { SampleRate = rate, Rate = 22, Duration = 30 } })
                .Metrics.Number("breath.error_per_min")!
                .Value,
            0,
            0.5
        );

    [Theory]
    [InlineData(10)]
    [InlineData(100)]
    public void A_slow_signal_is_taken_as_an_envelope(double rate) =>
        Assert.Equal(
            18,
            Rate(
                Run(
                    [.. Rig.Sine(0.3, 1, rate, (int)(60 * rate)).Select(flow => 0.1 + Math.Max(flow, -0.4 * flow))],
                    rate
                )
            )!.Value,
            0.2
        );

    public static TheoryData<string> NoBreathing => ["silence", "noise", "tone", "hum", "heart", "moment"];

    [Theory]
    [MemberData(nameof(NoBreathing))]
    public void No_breathing_gives_no_rate_and_a_warning(string kind)
    {
        double[] noise = new NoiseStream(3).Normals(120_000, 1e-3);
        var result = Run(
            kind switch
            {
                "silence" => new double[120_000],
                "noise" => noise,
                "tone" => Rig.Sine(440, 0.5, 2000, 120_000),
                "hum" =>
                [
                    .. noise.Select(
                        (value, n) =>
                            value
                            + Enumerable
                                .Range(1, 6)
                                .Sum(k => Math.Sin((Math.Tau * 50.07 * k * n / 2000) + (k * k)) / k / 10)
                    ),
                ],
                "heart" => Samples(Sound with { Level = 0, HeartRate = 55 }),
                _ => noise[..10],
            },
            2000
        );
        Assert.Null(Rate(result));
        Assert.Equal(0, result.Metrics.Number("breath.confidence"));
        Assert.Contains(result.Warnings, warning => warning.Contains("no regular breathing", StringComparison.Ordinal));
    }

    [Fact]
    public void Confidence_falls_with_noise()
    {
        double Confidence(double noise) =>
            Simulator
                .Run(Detector with { Source = Sound with { Noise = noise } })
                .Metrics.Number("breath.confidence")!
                .Value;
        Assert.InRange(Confidence(0.002), 0.8, 1);
        Assert.InRange(Confidence(0.04), 0.01, 0.7);
    }

    [Fact]
    public void A_long_recording_gives_the_rate_over_time()
    {
        var two = Sound with { Duration = 120 };
        var result = Run(
            [
                .. Samples(two with { Rate = 10 }),
                .. Samples(two with { Level = 0 }),
                .. Samples(two with { Rate = 26 }),
            ],
            2000
        );
        double? At(double time) =>
            result
                .Metrics.Items("breath.windows")
                .Single(window => Math.Abs(window.Number("time_s")!.Value - time) < 1)
                .Number("rate_per_min");
        Assert.Equal(10, At(60)!.Value, 0.5);
        Assert.Null(At(180));
        Assert.Equal(26, At(300)!.Value, 0.5);
        Assert.Contains(result.Warnings, warning =>
            warning.Contains("windows hold no regular breathing", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void Any_signal_gives_a_rate_in_range_or_none() =>
        Gen.Select(Gen.Double[-1, 1].Array[1, 60], Gen.Int[1, 400], Gen.Double[1, 900])
            .ForAll(60, draw =>
            {
                var metrics = Run(
                    [.. Enumerable.Range(0, 4000).Select(n => draw.Item1[n / draw.Item2 % draw.Item1.Length])],
                    Math.Max(20, draw.Item3)
                ).Metrics;
                Assert.InRange(metrics.Number("breath.rate_per_min") ?? 4, 3, 75);
                Assert.InRange(metrics.Number("breath.confidence")!.Value, 0, 1);
            });

    [Theory]
    [InlineData(16, 72)]
    [InlineData(24, 60)]
    [InlineData(40, 100)]
    public void A_heart_that_repeats_every_second_breath_does_not_halve_the_rate(double rate, double heart)
    {
        var source = Sound with { Rate = rate, HeartRate = heart, Variability = 0, Sound = LungSound.Bronchial };
        Assert.Equal(rate, Rate(Simulator.Run(Detector with { Source = source }))!.Value, 0.3);
        Assert.Equal(rate, Rate(Simulator.Run(ChainFile.Load("breath-monitor") with { Source = source }))!.Value, 0.3);
    }
}
