using CsCheck;
using Nanowatt.Blocks.FrontEnds.Hysteresis;
using Nanowatt.Chains;
using Nanowatt.Runs;
using Nanowatt.Signals;
using Nanowatt.Sources;
using Nanowatt.Vitals.Apnea;

namespace Nanowatt.Tests.Models.Vitals.Apnea;

public class ChipTests
{
    private static readonly RunOptions Ideal = new() { Ideal = true };

    // The event bit rises at 10.24 s, 30.72 s, 51.2 s and so on.
    [Theory]
    [InlineData(10.2, 0)]
    [InlineData(10.24, 1)]
    [InlineData(30.68, 1)]
    [InlineData(30.72, 2)]
    [InlineData(41, 2)]
    [InlineData(51.2, 3)]
    [InlineData(95, 5)]
    public void A_long_breath_period_is_counted_again_unless_the_counter_saturates(double period, int counts)
    {
        // Pulses of a second that rise between the ticks.
        double[] volts =
        [
            .. Enumerable
                .Range(0, (int)((period + 4) * 100))
                .Select(i => i is >= 102 and < 202 || i >= 102 + Math.Round(100 * period) ? 1.0 : -1),
        ];
        Rig drawn = Count(volts, 100, new()),
            saturating = Count(volts, 100, new() { Saturating = true });
        Assert.Equal(counts, drawn.Metrics.Number("apnea_chip.register"));
        Assert.Equal(Math.Max(0, counts - 1), drawn.Metrics.Number("apnea_chip.repeat_counts"));
        Assert.Equal([Math.Round(25 * period) % 1024], drawn.Values);
        Assert.Equal(Math.Min(1, counts), saturating.Metrics.Number("apnea_chip.register"));
        Assert.Equal([Math.Min(1023, Math.Round(25 * period))], saturating.Values);
    }

    [Fact]
    public void The_counter_matches_flip_flops_stepped_tick_by_tick() =>
        Gen.Select(Gen.OneOf(Gen.Int[1, 8], Gen.Int[1, 1500]).Array[2, 30], Gen.Bool, Gen.Int[1, 999])
            .ForAll(60, drawn =>
            {
                var (lengths, saturating, piece) = drawn;
                double[] volts =
                [
                    .. lengths.SelectMany((length, index) => Enumerable.Repeat(index % 2 == 0 ? -1.0 : 1, length)),
                    -1,
                ];
                List<double> words = [];
                int count = 0,
                    register = 0;
                bool before = false,
                    started = false,
                    flagged = false;
                for (int tick = 1; 4 * tick <= volts.Length; tick++)
                {
                    bool now = volts[Math.Min(4 * tick, volts.Length - 1)] > 0;
                    int next = saturating ? Math.Min(127, count + 1) : (count + 1) & 127;
                    if ((next & ~count & 32) != 0 && !(saturating && flagged))
                    {
                        (register, flagged) = (register + 1, true);
                    }

                    count = next;
                    if (now && !before)
                    {
                        words.AddRange(started ? [count] : []);
                        (count, started, flagged) = (0, true, false);
                    }

                    before = now;
                }

                var rig = Count(
                    volts,
                    100,
                    new()
                    {
                        Bits = 7,
                        EventBit = 5,
                        Saturating = saturating,
                    },
                    Ideal with
                    {
                        ChunkLength = piece,
                    }
                );
                Assert.Equal(words, rig.Values);
                Assert.Equal(register, rig.Metrics.Number("apnea_chip.register"));
            });

    [Fact]
    public void The_comparator_trips_at_its_window_and_ignores_what_lies_within()
    {
        var comparator = new HysteresisParameters { Window = 0.1, ComparatorOffset = 0 };
        Assert.Empty(Rig.Run(comparator, Rig.Sine(0.25, 0.099, 25, 500), 25).Values);

        // A sine of twice the window reaches it a twelfth of a period after each zero.
        var edges = Rig.Run(comparator, Rig.Sine(0.25, 0.2, 25, 200), 25).Output;
        Assert.Equal([1, 0, 1, 0], edges[0].ToArray());
        Assert.All(edges.Times.ToArray().Index(), edge => Assert.Equal((2 * edge.Index) + (1 / 3.0), edge.Item, 1e-3));
    }

    [Fact]
    public void The_tail_current_follows_equation_3_4()
    {
        var metrics = Rig.Run(
            new HysteresisParameters
            {
                Window = 0.15,
                LoadRatio = 3,
                Beta = 2e-5,
            },
            [0, 0],
            25
        ).Metrics;
        Assert.Equal(
            0.15,
            Math.Sqrt(2 * metrics.Number("hysteresis.tail_current_a")!.Value / 2e-5)
                * (Math.Sqrt(3 / 4.0) - Math.Sqrt(1 / 4.0)),
            1e-12
        );
    }

    // 30 % of the peak, through 70 Pa for 1 L/s, 766 µV/Pa and the amplifier. Half of the night is apnea.
    [Theory]
    [InlineData(0.3, "L/s", 0.3)]
    [InlineData(36, "L/min", 0.6)]
    [InlineData(2000, "counts", 0.5)]
    [InlineData(0.02, "cmH2O", 0.5)]
    public void The_window_follows_the_sleeper(double peak, string unit, double litresASecond)
    {
        double[] flow = Rig.Sine(0.25, peak, Nights.Rate, 30_000);
        for (int apnea = 0; apnea < 24; apnea++)
        {
            flow.Cut((50 * apnea) + 12, 24);
        }

        var metrics = Simulator.Run(Nights.Monitor, Recording.FromSamples(flow, Nights.Rate, unit)).Metrics;
        double openLoop = Physics.AmplitudeFromDb(metrics.Number("sizing.chip_amp.open_loop_gain_db")!.Value);
        double gain = 45 / (5 + (50 / openLoop));
        Assert.Equal(
            1,
            metrics.Number("hysteresis.window_v")!.Value / (0.3 * litresASecond * 70 * 766e-6 * gain),
            0.06
        );
        Assert.Equal(24, metrics.Number("apnea_chip.register"));
        Assert.Equal(24, metrics.Number("apnea.apneas"));
    }

    [Fact]
    public void Slow_breathing_fools_the_chip_but_not_the_scorer()
    {
        var metrics = Nights.Monitor.Run(Rig.Sine(1 / 11.0, 0.5, Nights.Rate, 27_500)).Metrics;
        Assert.InRange(metrics.Number("apnea_chip.register")!.Value, 99, 100);
        Assert.Empty(metrics.Events());
    }

    [Fact]
    public void The_clock_differs_from_die_to_die_by_its_error()
    {
        var errors = Enumerable
            .Range(1, 300)
            .Select(seed =>
                (
                    Count([0, 0], 25, new() { FrequencyError = 0.05 }, new RunOptions { Seed = seed })
                        .Metrics.Number("apnea_chip.clock_hz")!
                        .Value / 25
                ) - 1
            );
        Assert.Equal(0.05, Rig.Rms(errors), 0.006);
    }

    [Fact]
    public void A_gap_in_the_recording_is_not_counted_and_a_full_register_wraps()
    {
        double[] flow = Nights.Quiet(1200).Cut(100, 15).Cut(200, 15).Cut(300, 15).Cut(500, 300, double.NaN);
        var result = Nights.Monitor.With("counter.register_bits", 1).Run(flow);
        Assert.Equal(12, result.Metrics.Number("apnea_chip.events_per_hour")!.Value, 1e-6);
        Assert.Equal(1, result.Metrics.Number("apnea_chip.register"));
        Assert.Contains(result.Warnings, warning => warning.Contains("wrapped", StringComparison.Ordinal));
    }

    [Fact]
    public void The_monitor_does_not_depend_on_the_pieces()
    {
        var chain = Nights.Monitor.Set("source.duration=10 min");
        string Summary(int piece) => Simulator.Run(chain, null, new RunOptions { ChunkLength = piece }).ToString();
        Assert.Equal(Summary(8192), Summary(37));
    }

    [Fact]
    public void The_cannula_and_the_sensor_follow_their_equations()
    {
        var chain = Nights.Monitor.Set("cannula.laminar=50", "cannula.turbulent=200");
        double[] volts = Rig.Run(
            chain,
            Recording.FromSamples(new[] { 0, 0.5, -0.5, -2 }, 25, "L/s"),
            Ideal,
            "sensor"
        ).Values;
        Assert.Equal([0.225, 0.225 + (75 * 766e-6), 0.225 - (75 * 766e-6), 0], volts, (a, b) =>
            Math.Abs(a - b) < 1e-12
        );
    }

    private static Rig Count(double[] volts, double rate, ApneaCounterParameters counter, RunOptions? options = null) =>
        Rig.Run(
            new Chain(
                "chip",
                new SineSource(),
                [
                    new ChainBlock("comparator", new HysteresisParameters { Window = 0.1 }),
                    new ChainBlock("counter", counter),
                ]
            ),
            Recording.FromSamples(volts, rate, "V"),
            options ?? Ideal
        );
}
