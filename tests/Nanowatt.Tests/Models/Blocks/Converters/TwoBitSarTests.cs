using System.Globalization;
using System.Text;
using CsCheck;
using Nanowatt.Blocks.Converters.TwoBitSar;
using Nanowatt.Runs;
using Nanowatt.Signals;

namespace Nanowatt.Tests.Models.Blocks.Converters;

public class TwoBitSarTests
{
    private const double Rate = 100e3;

    private static readonly TwoBitSarParameters Adc = new() { ComparatorDelay = 256e-9, LogicDelay = 20e-9 };
    private static readonly double[] Tone = Rig.Sine(1010, 0.59, Rate, 2000);

    [Fact]
    public void An_ideal_die_is_a_uniform_quantiser() =>
        Gen.Select(Gen.Int[1, 6], Gen.Double[-0.7, 0.7].Array[50])
            .ForAll(30, drawn =>
            {
                double steps = 1 << (2 * drawn.Item1);
                double[] volts = Array.ConvertAll(drawn.Item2, value => value + 1e-7);
                Assert.Equal(
                    volts.Select(value => Math.Clamp(Math.Floor(((value / 1.2) + 0.5) * steps), 0, steps - 1)),
                    Rig.Run(Adc with { Bits = 2 * drawn.Item1 }, volts, Rate, new RunOptions { Ideal = true }).Values
                );
            });

    [Fact]
    public void The_ladder_matches_ngspice()
    {
        const int Bits = 6,
            Code = 0b101101;
        double[] units = Array.ConvertAll(new NoiseStream(3).Normals((3 * Bits) + 1, 0.05), error => 1 + error);
        var deck = new StringBuilder(Invariant($"ladder\nvref ref 0 1\nrend n0 0 {units[0] + units[1]}\n"));
        for (int bit = 0; bit < Bits; bit++)
        {
            string rail = ((Code >> bit) & 1) == 1 ? "ref" : "0";
            deck.Append(Invariant($"rleg{bit} n{bit} {rail} {units[(3 * bit) + 2] + units[(3 * bit) + 3]}\n"));
            deck.Append(bit + 1 < Bits ? Invariant($"rrung{bit} n{bit} n{bit + 1} {units[(3 * bit) + 4]}\n") : "");
        }

        using var scratch = new Scratch();
        deck.Append(".control\nop\nwrdata solved.txt v(n5) i(vref)\nquit\n.endc\n.end\n");
        Needs.Run(Needs.Program("ngspice"), ["-b", scratch.Write("ladder.cir", deck.ToString())], scratch.Folder);
        string[] solved = File.ReadAllText(scratch["solved.txt"])
            .Split(default(char[]), StringSplitOptions.RemoveEmptyEntries);
        var (output, current) = new ResistorLadder(units).Solve(Code);
        Assert.Equal(double.Parse(solved[1], CultureInfo.InvariantCulture), output, 1e-7);
        Assert.Equal(-double.Parse(solved[3], CultureInfo.InvariantCulture), current, 1e-7);
    }

    [Fact]
    public void A_two_bit_conversion_takes_the_time_and_the_charge_of_equation_5_4()
    {
        // The one trial code puts 4R across the reference in each ladder, and 2·n·kT/q of input shortens the comparison
        // by e.
        var adc = Adc with { Bits = 2, LadderDuty = 1 };
        var metrics = Rig.Run(
            adc,
            [.. Enumerable.Repeat(2 * 1.35 * 0.025865, 100)],
            Rate,
            new RunOptions { Ideal = true }
        ).Metrics;
        double active = (8.75 * 577e3 * 84e-15) + 20e-9 + (256e-9 / Math.E);
        Assert.Equal(1, metrics.Number("conversion.active_time_s")!.Value / active, 0.002);
        Assert.Equal(1 - (active * Rate), metrics.Number("conversion.sleep_share")!.Value, 1e-3);
        Assert.Equal(
            1,
            metrics.Number("power.parts.dut.ladder")!.Value / (2 * 0.36 / (4 * 577e3) * active * Rate),
            0.002
        );
    }

    [Theory]
    [InlineData("comparator_noise", "1 mV", "100 µV")]
    [InlineData("comparator_offset", "1 mV", "50 µV")]
    [InlineData("mismatch", "2 %", "0.1 %")]
    [InlineData("settling", "3", "10")]
    [InlineData("bottom_plate_capacitance", "5 fF", "100 fF")]
    [InlineData("auxiliary_capacitance", "10 fF", "360 fF")]
    public void Accuracy_costs_power(string key, string cheap, string good)
    {
        var (worse, better) = (
            Rig.Run((TwoBitSarParameters)Adc.With(key, cheap), Tone, Rate).Metrics,
            Rig.Run((TwoBitSarParameters)Adc.With(key, good), Tone, Rate).Metrics
        );
        Assert.True(better.Number("fidelity.prd_percent") < 0.9 * worse.Number("fidelity.prd_percent"));
        Assert.True(better.Number("power.total_w") > 1.005 * worse.Number("power.total_w"));
    }

    [Fact]
    public void A_larger_hold_capacitor_is_more_accurate_and_costs_its_switches_and_its_driver()
    {
        var small = Rig.Run(Adc with { HoldCapacitance = 50e-15 }, Tone, Rate).Metrics;
        var large = Rig.Run(Adc with { HoldCapacitance = 1.44e-12 }, Tone, Rate).Metrics;
        Assert.True(large.Number("fidelity.prd_percent") < 0.9 * small.Number("fidelity.prd_percent"));
        Assert.True(large.Number("power.parts.dut.sample_hold") > 1.005 * small.Number("power.parts.dut.sample_hold"));
        Assert.Equal(28.8, (large.Number("sizing.dut.driver_w") / small.Number("sizing.dut.driver_w"))!.Value, 1e-9);
    }

    [Fact]
    public void Codes_depend_on_the_die_and_not_on_the_pieces()
    {
        double[] Codes(long seed, int piece) =>
            Rig.Run(Adc with { Jitter = 1e-9 }, Tone, Rate, new RunOptions { Seed = seed, ChunkLength = piece }).Values;
        Assert.Equal(Codes(1, 8192), Codes(1, 7));
        Assert.NotEqual(Codes(1, 8192), Codes(2, 8192));
    }

    [Fact]
    public void Any_design_within_range_gives_codes_or_is_refused()
    {
        var numbers = Adc.Declared().Where(parameter => parameter.IsNumber && parameter.Key != "sample_rate").ToList();
        Gen.Int[0, 4]
            .Array[numbers.Count]
            .ForAll(100, picks =>
            {
                var adc = numbers
                    .Zip(picks)
                    .Where(pick => pick.Second < 2)
                    .Aggregate(Adc with { SampleRate = 1 }, (changed, pick) =>
                        (TwoBitSarParameters)
                            changed.With(
                                pick.First.Key,
                                Invariant($"{(pick.Second == 0 ? pick.First.Min : pick.First.Max)}")
                            )
                    );
                if (adc.Conflict() is null)
                {
                    var rig = Rig.Run(adc, Tone[..50], 1);
                    Assert.All(rig.Values, code => Assert.InRange(code, 0, (1 << adc.Bits) - 1));
                    Assert.True(rig.Metrics.Number("power.total_w") > 0);
                }
            });
    }

    [Fact]
    public void An_odd_number_of_bits_is_refused() =>
        Assert.Contains("even", Call.Refusal("run", "sar-2b-step", "--set", "adc.bits=9"), StringComparison.Ordinal);

    [Fact]
    public void A_conversion_that_is_cut_short_has_two_bits_for_each_finished_step()
    {
        // A step takes 700 ns, so three fit in 2.5 µs.
        var rig = Rig.Run(Adc with { SampleRate = 400e3 }, Rig.Sine(1010, 0.599, 400e3, 2000), 400e3);
        Assert.Equal(64, rig.Values.Distinct().Count());
        Assert.All(rig.Values, code => Assert.Equal(8, code % 16));
        Assert.Contains("timing", DesignRig.Rules(rig.Metrics));
    }

    [Fact]
    public void The_switch_is_sized_for_a_third_harmonic_of_half_a_step_at_half_the_rate()
    {
        var metrics = DesignRig.Test(
            "sar-2b-step",
            49e3,
            "adc.charge_injection=0 adc.mismatch=0 adc.matching=0 adc.comparator_offset=0 "
                + "adc.top_plate_capacitance=0 adc.settling=20"
        );

        // The harmonic goes with the square of the amplitude.
        double expected = Physics.AmplitudeToDb(2048 * 50 / 49.0) - (2 * metrics.Number("amplitude_dbfs")!.Value);
        Assert.Equal(expected, metrics.Number("sfdr_db")!.Value, 1.0);
    }

    [Fact]
    public void The_drivers_widen_as_the_ladder_gets_stiffer()
    {
        // Beside the gate before it, a driver goes with 1/R.
        double Driver(int ohms) =>
            DesignRig
                .Test("sar-2b-step", null, Invariant($"adc.unit_resistance={ohms}"))
                .Number("sizing.adc.driver_capacitance_f")!
                .Value;
        Assert.Equal(2, (Driver(1000) - Driver(2000)) / (Driver(2000) - Driver(4000)), 1e-6);
    }
}
