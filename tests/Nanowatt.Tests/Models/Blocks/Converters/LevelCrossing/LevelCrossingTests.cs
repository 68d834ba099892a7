using CsCheck;
using Nanowatt.Blocks.Converters.LevelCrossing;
using Nanowatt.Runs;
using Nanowatt.Signals;
using static Nanowatt.Tests.Support.Preset;

namespace Nanowatt.Tests.Models.Blocks.Converters.LevelCrossing;

public sealed class LevelCrossingTests
{
    private const double Step = 16e-3;

    private static readonly RunOptions Ideal = new() { Ideal = true };
    private static readonly LevelCrossingParameters Chip = new() { TimerRate = 1e9, TimerBits = 40 };

    // Its only imperfections are those that a test sets, and a few microvolts of thermal noise.
    private static readonly LevelCrossingParameters Clean = Chip with
    {
        Mismatch = 0,
        ComparatorOffset = 0,
        LeakResistance = 1e16,
        DecisionCharge = 1e-11,
        ComparatorCurrent = 1e-2,
        DirectionCurrent = 1e-2,
    };

    // Ten cycles of 10 Hz between two troughs, with the ends at rest.
    private static double[] Cycles(double amplitude) => Rig.Sine(10, amplitude, 2000, 2001, -Math.PI / 2);

    [Fact]
    public void A_sine_crosses_each_level_twice_a_cycle() =>
        Gen.Select(Gen.Int[1, 30], Gen.Double[0.05, 0.45], Gen.Bool)
            .ForAll(30, drawn =>
            {
                var (levels, excess, conventional) = drawn;
                var found = Rig.Run(
                    Chip with
                    {
                        Architecture = conventional ? WindowFeedback.Conventional : WindowFeedback.OffsetInjection,
                    },
                    Cycles((levels + excess) * Step),
                    2000,
                    Ideal
                ).Metrics;
                Assert.Equal(10 * 2 * ((2 * levels) + 1), found.Number("crossings.events"));
                Assert.Equal(10 * 2, found.Number("crossings.repeated"));
            });

    [Fact]
    public void Events_lie_where_the_input_crosses_their_level()
    {
        var events = Rig.Run(Chip, Cycles(0.39), 2000, Ideal).Output;
        Assert.Equal(
            events.Times.ToArray().Select(time => -0.39 * Math.Cos(2 * Math.PI * 10 * time) / Step),
            events[0].ToArray(),
            (a, b) => Math.Abs(a - b) < 0.005
        );
    }

    [Fact]
    public void An_ideal_converter_gains_twenty_decibels_for_a_decade_of_timer_rate()
    {
        static double Sndr(string timer) =>
            Call.Json("test", "level-crossing", "--ideal", "--tone", "100", "--set", $"adc.timer_rate={timer}")
                .Number("sndr_db");
        Assert.Equal(20, Sndr("1 MHz") - Sndr("100 kHz"), 1.5);
        Assert.Equal(20, Sndr("10 MHz") - Sndr("1 MHz"), 1.5);
    }

    [Fact]
    public void Each_event_and_each_overflow_sends_the_timer_and_a_direction()
    {
        // 1 s of silence at 1 kHz wraps a 4-bit timer every 15 ticks.
        var silent = Rig.Run(Chip with { TimerRate = 1000, TimerBits = 4 }, new double[1000], 1000, Ideal);
        Assert.Equal(66 * 5, silent.Metrics.Number("data.bits_per_s"));
        Assert.Contains(silent.Result.Warnings, warning => warning.Contains("never moved", StringComparison.Ordinal));
        Assert.Equal(
            980 * 41 / 1.0005,
            Rig.Run(Chip, Cycles(0.39), 2000, Ideal).Metrics.Number("data.bits_per_s")!.Value,
            1e-6
        );
    }

    [Theory]
    [InlineData(0.8)]
    [InlineData(2.0)]
    [InlineData(10.0)]
    public void The_leak_slows_a_ramp_and_hides_a_gentle_one(double steepness)
    {
        // The excursion goes as S·τ·(1 - exp(-t/τ)), so it reaches a step after -τ·ln(1 - Δ/(S·τ)).
        var leaky = Clean with { LeakResistance = 1e10 };
        double tau = 1e10 * 6e-12;
        double slope = steepness * Step / tau;
        double[] ramp = [.. Enumerable.Range(0, 20_000).Select(n => slope * n / 2000)];
        double expected = steepness > 1 ? 10 / (-tau * Math.Log(1 - (1 / steepness))) : 0;
        Assert.Equal(
            expected,
            Rig.Run(leaky, ramp, 2000).Metrics.Number("crossings.consecutive")!.Value,
            0.01 * expected
        );
    }

    [Fact]
    public void Delay_loses_half_the_overshoot_and_ends_in_slope_overload()
    {
        Rig Ramp(double slope) =>
            Rig.Run(
                Clean with
                {
                    ComparatorCurrent = 1e-8,
                },
                [.. Enumerable.Range(0, 10_000).Select(n => slope * n / 10_000)],
                10_000
            );

        // The delay is 1 ms. At 8 V/s the overshoot is 8 mV, so an event takes 16 + 4 mV.
        Assert.Equal(8 / 20e-3, Ramp(8).Metrics.Number("crossings.consecutive")!.Value, 1.5);
        Assert.Empty(Ramp(8).Result.Warnings);
        Assert.Equal(1000, Ramp(100).Metrics.Number("crossings.consecutive")!.Value, 1.5);
        Assert.Contains(Ramp(100).Result.Warnings, warning =>
            warning.Contains("slope overload", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void Hysteresis_silences_a_ripple_about_a_level()
    {
        double? Events(double hysteresis) =>
            Rig.Run(Clean with { Hysteresis = hysteresis }, Rig.Sine(10, 0.2 * Step, 2000, 2001, Math.PI / 2), 2000)
                .Metrics.Number("crossings.events");
        Assert.Equal(20, Events(0.1));
        Assert.Equal(0, Events(0.3));
    }

    [Fact]
    public void Only_the_conventional_design_clips_and_only_the_one_bit_dac_drifts()
    {
        var offset = Clean with { ComparatorOffset = 1e-3, Mismatch = 0.01 };
        Rig fixedWindow = Rig.Run(offset, Cycles(0.8), 2000);
        Rig conventional = Rig.Run(offset with { Architecture = WindowFeedback.Conventional }, Cycles(0.8), 2000);
        Assert.Empty(fixedWindow.Result.Warnings);
        Assert.True(Math.Abs(fixedWindow.Values[^1] + 50) > 3);
        Assert.Contains(conventional.Result.Warnings, warning => warning.Contains("clipped", StringComparison.Ordinal));
        Assert.Equal((-32, 31, -32), (conventional.Values.Min(), conventional.Values.Max(), conventional.Values[^1]));
    }

    [Fact]
    public void Repeated_crossings_cost_only_the_counter()
    {
        var power = Rig.Run(
            Chip with
            {
                CounterCapacitance = 150e-15,
                LogicCapacitance = 600e-15,
            },
            Cycles(1.3 * Step),
            2000,
            Ideal
        ).Metrics;
        double Joules(string part) => power.Number($"power.parts.dut.{part}")!.Value * 1.0005;
        Assert.Equal(60, Joules("counter") / (150e-15 * 0.64), 1e-9);
        Assert.Equal(40, Joules("logic") / (600e-15 * 0.64), 1e-9);
        Assert.Equal(20, Joules("dac") / (0.8 * 14 * 200e-15 * 2 * Step), 1e-9);
    }

    [Theory]
    [InlineData(1e2)]
    [InlineData(1e3)]
    [InlineData(1e4)]
    [InlineData(1e5)]
    [InlineData(1e7)]
    [InlineData(1e9)]
    public void The_delay_is_that_of_a_pair_which_charges_a_node(double slope)
    {
        // The node, as a share of its swing, against the time at which the input passes the threshold at rest.
        const double Slewing = 10e-9,
            Range = 0.07,
            Pole = 500e-9;
        double time = 0;
        for (double node = 0; node < 1; time += 1e-11)
        {
            node += 1e-11 * ((Math.Tanh(slope * time / Range) / Slewing) - (node / Pole));
        }

        double exact = time - (Range * Math.Atanh(Slewing / Pole) / slope);
        Near(exact, new ComparatorDelay(0, Slewing, Range, Pole).At(slope), 0.1);
    }

    [Theory]
    [InlineData(1000)]
    [InlineData(16_000)]
    public void A_ramp_overshoots_by_the_delay_at_its_own_slope(double slope)
    {
        var slow = Clean with { DecisionCharge = null, ComparatorCurrent = 270e-9, ComparatorCapacitance = 20e-15 };
        var circuit = new LevelCrossingCircuit(slow, With("level-crossing").Process);
        var rig = Rig.Run(slow, [.. Enumerable.Range(0, 10_000).Select(n => n / 100.0)], 100 * slope);

        // A step takes 16 mV and half the overshoot.
        double overshoot = 2 * ((100 / rig.Metrics.Figure("crossings.consecutive")) - Step);
        Near(slope * (circuit.Onward.Delay.At(slope) + circuit.LogicDelay), overshoot, 0.08);
    }

    [Theory]
    [InlineData(500)]
    [InlineData(128_000)]
    public void Each_move_keeps_three_eighths_of_kT_over_C_at_any_stored_rate(int rate)
    {
        // On a ramp of 8 V/s, the spread of the time between events is that of the moves. A slow comparator adds none.
        var small = Clean with { UnitCapacitance = 2e-15, DecisionCharge = 1e-9, Hysteresis = 0.5 };
        double[] times = Rig.Run(small, [.. Enumerable.Range(0, 4 * rate).Select(n => 8.0 * n / rate)], rate)
            .Output.Times[100..^100]
            .ToArray();
        double[] moves = [.. times.Zip(times.Skip(1), (before, after) => 8 * (after - before))];
        double mean = moves.Average();
        Near(Math.Sqrt(3.0 / 8 * 4.144e-21 / 30e-15) * 15 / 14, Rig.Rms(moves.Select(move => move - mean)), 0.06);
    }

    [Fact]
    public void Injected_charge_lengthens_steps_up_and_shortens_steps_down()
    {
        double Move(double slope) =>
            40
            / Rig.Run(
                    Clean with
                    {
                        UnitCapacitance = 10e-15,
                        Supply = 1.8,
                    },
                    [.. Enumerable.Range(0, 4000).Select(n => slope * n / 1000)],
                    1000
                )
                .Metrics.Figure("crossings.consecutive");

        // Half the charge of a 0.9 fF gate at 1.35 - 0.46 V, on two branches of 150 fF.
        Near(0.5 * 0.93e-15 * 0.89 / 300e-15 * 15 / 14, (Move(10) - Move(-10)) / 2, 0.15);
    }

    [Theory]
    [InlineData("headroom", "adc.supply=0.3")]
    [InlineData("timing", "adc.timer_capacitance=auto", "adc.timer_rate=100G")]
    [InlineData("decision_charge", "adc.decision_charge=1f")]
    [InlineData("comparator_capacitance", "adc.comparator_capacitance=0.1f")]
    [InlineData("comparator_offset", "adc.comparator_offset=0")]
    [InlineData("mismatch", "adc.mismatch=0")]
    [InlineData("leak_resistance", "adc.leak_resistance=1e16")]
    [InlineData("logic_capacitance", "adc.logic_capacitance=1f")]
    public void What_the_process_cannot_give_is_a_violation(string rule, params string[] settings)
    {
        var result = Rig.Run(With("level-crossing", settings), Recording.FromSamples(Cycles(0.1), 2000, "V")).Result;
        Assert.Contains(result.Violations, violation => violation.Rule == rule);
    }

    [Fact]
    public void Both_presets_are_feasible_but_a_system_needs_its_own_timer()
    {
        Assert.Empty(Run("level-crossing").Violations);
        Assert.DoesNotContain(Run("ecg-level-crossing", "source.duration=5").Violations, broken =>
            broken.Block == "adc"
        );
        Assert.Contains(Run("ecg-level-crossing", "source.duration=5", "adc.timer_capacitance=0").Violations, broken =>
            broken.Rule == "timer_capacitance"
        );
    }

    [Fact]
    public void Comparators_without_headroom_cannot_follow()
    {
        double Events(double supply) =>
            Rig.Run(Chip with { Supply = supply }, Cycles(0.39), 2000).Metrics.Figure("crossings.events");
        Assert.True(Events(0.2) < Events(0.8) / 2);
    }

    [Fact]
    public void A_step_that_is_far_too_fine_is_refused() =>
        Assert.Contains(
            "Raise the step",
            Call.Refusal("run", "level-crossing", "--ideal", "--set", "adc.step=100 nV"),
            StringComparison.Ordinal
        );
}
