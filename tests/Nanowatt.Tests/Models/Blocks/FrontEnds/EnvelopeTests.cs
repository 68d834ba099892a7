using System.Globalization;
using CsCheck;
using Nanowatt.Blocks.FrontEnds.BandPass;
using Nanowatt.Blocks.FrontEnds.Envelope;
using Nanowatt.Chains;
using Nanowatt.Runs;
using Nanowatt.Signals;
using static Nanowatt.Tests.Support.Preset;

namespace Nanowatt.Tests.Models.Blocks.FrontEnds;

public class EnvelopeTests
{
    private const double Clock = 10e3;
    private static readonly RunOptions Ideal = new() { Ideal = true };

    [Fact]
    public void The_ideal_detector_follows_equations_1_and_2() =>
        Gen.Select(Gen.Double[-0.3, 0.3].Array[200], Gen.Double[1, 100])
            .ForAll(20, draw =>
            {
                var (volts, ratio) = draw;
                double[] output = Rig.Run(
                    new EnvelopeParameters { PingPong = false, HoldCapacitance = ratio * 500e-15 },
                    volts,
                    Clock,
                    Ideal
                ).Values;
                double upper = 0;
                double lower = 0;
                for (int n = 0; n < volts.Length; n++)
                {
                    double high = volts[n] >= 0 ? 1 : 0;
                    upper = ((volts[n] * high) + (ratio * upper) + (upper * (1 - high))) / (1 + ratio);
                    lower = ((volts[n] * (1 - high)) + (ratio * lower) + (lower * high)) / (1 + ratio);
                    Assert.Equal(upper - lower, output[n], 1e-12);
                }
            });

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void It_matches_ngspice_within_1_percent(bool pingPong)
    {
        const int Cycles = 501;
        using var scratch = new Scratch();
        Needs.Run(Needs.Program("ngspice"), ["-b", scratch.Write("detector.cir", Netlist(pingPong))], scratch.Folder);
        double[][] rows =
        [
            .. File.ReadLines(scratch["out.txt"])
                .Select(line =>
                    line.Split(' ', StringSplitOptions.RemoveEmptyEntries)
                        .Select(cell => double.Parse(cell, CultureInfo.InvariantCulture))
                        .ToArray()
                ),
        ];

        double[] volts =
        [
            .. Enumerable
                .Range(0, Cycles)
                .Select(n =>
                    (0.2 + (0.1 * Math.Sin(Math.Tau * 25 * n / Clock)))
                    * Math.Sin((Math.Tau * 1100 * n / Clock) + 0.0314)
                ),
        ];
        double[] model = Rig.Run(
            new EnvelopeParameters
            {
                PingPong = pingPong,
                Matching = 0,
                ComparatorNoise = 0,
                ComparatorOffset = 0,
                LeakageResistance = 5e9,
            },
            volts,
            Clock
        ).Values;
        Assert.Equal(pingPong ? 6 : Cycles, model.Length);
        double worst = 0;
        for (int n = pingPong ? 1 : 10; n < model.Length; n++)
        {
            // Late in each cycle, after sharing and the swap. The resting pair is A after even swaps and B after odd
            // ones.
            double time = (n * (pingPong ? 10e-3 : 100e-6)) + 90e-6;
            int handedOver = n % 2 == 0 ? 3 : 5;
            int column = pingPong ? handedOver : 1;
            double spice = rows.MinBy(row => Math.Abs(row[0] - time))![column];
            worst = Math.Max(worst, Math.Abs((model[n] / spice) - 1));
        }

        TestContext.Current.TestOutputHelper!.WriteLine($"worst difference {worst:P3}");
        Assert.InRange(worst, 0, 0.01);
    }

    [Theory]
    [InlineData(500)]
    [InlineData(128_000)]
    public void Sampled_noise_is_kT_over_C_on_each_holding_capacitor_at_any_stored_rate(int rate)
    {
        // Equipartition: a passive network leaves kT/C on a capacitor, however it is switched.
        double[] output = Rig.Run(
            new EnvelopeParameters { PingPong = false, ComparatorOffset = 0 },
            new double[20 * rate],
            rate
        ).Values;
        Assert.InRange(Rig.Rms(output) / Math.Sqrt(2 * 4.144e-21 / 12.5e-12), 0.95, 1.05);
    }

    [Fact]
    public void Leakage_divides_the_gain_against_the_switched_resistor()
    {
        // Each path is a resistor of 2/(f·Cs) = 400 MΩ.
        double[] tone = Rig.Sine(1013.7, 0.2, Clock, 20_000);
        double mean = Rig.Run(new EnvelopeParameters { PingPong = false, LeakageResistance = 3.6e9 }, tone, Clock)
            .Values[1000..]
            .Average();
        Assert.Equal(0.9 * 4 / Math.PI, mean / 0.2, 0.006);
    }

    [Theory]
    [InlineData("timing", "detector.clock=10M")]
    [InlineData("timing", "detector.supply=0.2")]
    [InlineData("comparator_noise", "detector.comparator_noise=0")]
    [InlineData("comparator_offset", "detector.comparator_offset=0")]
    [InlineData("matching", "detector.matching=0")]
    [InlineData("latch_capacitance", "detector.latch_capacitance=0")]
    [InlineData("leakage_resistance", "detector.leakage_resistance=1e18")]
    public void What_the_process_cannot_give_is_a_violation(string rule, string setting) =>
        Assert.Contains(Brief(setting).Violations, broken => broken.Block == "detector" && broken.Rule == rule);

    [Fact]
    public void The_chip_is_feasible() => Assert.Empty(Brief().Violations);

    [Fact]
    public void Half_the_offset_takes_four_times_the_comparator() =>
        Near(
            4 * Brief("detector.comparator_offset=2m").Figure("power.parts.detector.comparator"),
            Brief("detector.comparator_offset=1m").Figure("power.parts.detector.comparator"),
            1e-6
        );

    [Fact]
    public void A_slow_switch_passes_the_share_of_an_RC_step()
    {
        var slow = new EnvelopeParameters
        {
            PingPong = false,
            Clock = 1e6,
            Matching = 0,
            ComparatorOffset = -1,
        };
        var rig = Rig.Run(slow, [0.2], 1e6);
        double passed = 1 - Math.Exp(-0.5e-6 / (rig.Metrics.Figure("sizing.dut.switch_resistance_ohm") * 500e-15));
        Assert.InRange(passed, 0.2, 0.9);

        // Once onto the sampling capacitor, and once more towards the holding one.
        Near(0.2 * passed * passed / 25, rig.Values[0], 0.03);
    }

    [Fact]
    public void Mismatch_of_the_ping_pong_pairs_makes_a_tone_at_half_the_rate()
    {
        double[] tone = Rig.Sine(1000, 0.3, Clock, 40_000, 0.3);
        double Alternation(double matching) =>
            Math.Abs(
                Rig.Run(
                        new EnvelopeParameters
                        {
                            Matching = matching,
                            SamplingCapacitance = 50e-15,
                            HoldCapacitance = 0.3e-12,
                        },
                        tone,
                        Clock
                    )
                    .Values[20..]
                    .Select((value, n) => n % 2 == 0 ? value : -value)
                    .Average()
            );
        Assert.True(Alternation(0.15) > 5 * Alternation(0));
    }

    [Fact]
    public void Output_does_not_depend_on_the_length_of_the_pieces() =>
        Gen.Select(Gen.Int[1, 700], Gen.Double[20, 400])
            .ForAll(10, draw =>
            {
                double[] tone = Rig.Sine(413, 0.2, 4000, 2000);
                foreach (
                    var block in new BlockParameters[]
                    {
                        new EnvelopeParameters { SampleRate = draw.Item2 },
                        new BandPassParameters { Level = 0.02 },
                    }
                )
                {
                    Assert.Equal(
                        Rig.Run(block, tone, 4000).Values,
                        Rig.Run(block, tone, 4000, new RunOptions { ChunkLength = draw.Item1 }).Values
                    );
                }
            });

    [Theory]
    [InlineData(50, -48.2)]
    [InlineData(200, -3.0)]
    [InlineData(1000, -3.0)]
    public void The_band_pass_has_a_Butterworth_response(double frequency, double decibels)
    {
        double[] output = Rig.Run(
            new BandPassParameters { Gain = 20 },
            Rig.Sine(frequency, 0.01, 40_000, 40_000),
            40_000,
            Ideal
        ).Values[20_000..];
        Assert.Equal(decibels, Physics.AmplitudeToDb(Rig.Rms(output) * Math.Sqrt(2) / 0.1), 0.1);
    }

    [Theory]
    [InlineData(1e-4)]
    [InlineData(1e-1)]
    public void Gain_control_holds_the_level(double amplitude) =>
        Assert.Equal(
            0.02,
            Rig.Run(
                    new BandPassParameters { Gain = 80, Level = 0.02 },
                    Rig.Sine(437, amplitude, 4000, 8000),
                    4000,
                    Ideal
                )
                .Values[4000..]
                .Average(Math.Abs),
            4e-4
        );

    private static RunResult Brief(params string[] settings) =>
        Rig.Run(With("envelope", settings), Recording.FromSamples(new double[300], Clock, "V")).Result;

    // The paper's circuit of switches and capacitors. In each 100 µs: latch the polarity, sample until 5 µs, share,
    // swap at 80 µs.
    private static string Netlist(bool pingPong) =>
        $$"""
            envelope detector
            Bin in 0 V=(0.2+0.1*sin(2*pi*25*(time-5u)))*sin(2*pi*1100*(time-5u)+0.0314)
            Vlatch latch 0 PULSE(0 1 1u 10n 10n 1u 100u)
            Vphi1 phi1 0 PULSE(0 1 3u 10n 10n 2u 100u)
            Vphi2 phi2 0 PULSE(0 1 20u 10n 10n 40u 100u)
            Va a 0 {{(pingPong ? "PULSE(1 0 80u 100n 100n 9.9999m 20m)" : "1")}}
            Bb b 0 V=1-V(a)
            Slatch in sign latch 0 sw
            Csign sign 0 1p
            Bp gp 0 V=V(phi1)*(V(sign)>0)
            Bn gn 0 V=V(phi1)*(V(sign)<=0)
            .subckt path in gate phi2 a b hold ca cb
            S1 in bus gate 0 sw
            S2 bus hold phi2 0 sw
            Sa bus ca a 0 sw
            Sb bus cb b 0 sw
            Cbus bus 0 0.01f
            Ca ca 0 500f
            Cb cb 0 500f
            Ch hold 0 12p
            Rleak hold 0 5g
            .ends
            Xp in gp phi2 a b hp ap bp path
            Xn in gn phi2 a b hn an bn path
            .model sw SW(vt=0.6 ron=20k roff=1e15)
            .options gmin=1e-18 reltol=1e-4 chgtol=1e-18 method=gear
            .control
            tran 5u 50.1m 0 5u uic
            wrdata out.txt v(hp)-v(hn) v(ap)-v(an) v(bp)-v(bn)
            quit
            .endc
            .end
            """;
}
