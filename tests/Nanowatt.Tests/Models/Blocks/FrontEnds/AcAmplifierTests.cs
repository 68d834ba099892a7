using System.Globalization;
using System.Numerics;
using Nanowatt.Blocks.FrontEnds.AcCoupled;
using Nanowatt.Chains;
using Nanowatt.Runs;
using Nanowatt.Signals;
using Nanowatt.Sources;
using Nanowatt.Tests.Models.Vitals.Apnea;
using static Nanowatt.Tests.Support.Preset;

namespace Nanowatt.Tests.Models.Blocks.FrontEnds;

public class AcAmplifierTests
{
    private static readonly RunOptions Ideal = new() { Ideal = true };

    [Theory]
    [InlineData("chip_amp")]
    [InlineData("record_amp")]
    public void The_response_matches_ngspice_within_a_tenth_of_a_decibel(string block)
    {
        var amplifier = (AcAmplifierParameters)Nights.Monitor.ParametersOf(block);
        var sizes = Rig.Run(amplifier, [0, 0], 25).Result;
        double gm = sizes.Figure("sizing.dut.gm_siemens");
        using var scratch = new Scratch();
        string deck = scratch.Write(
            "amplifier.cir",
            Invariant(
                $"""
                AC-coupled amplifier
                vin in 0 dc 0 ac 1
                c1 in x {amplifier.InputCapacitance}
                c2 x out {amplifier.FeedbackCapacitance}
                req x out {amplifier.FeedbackResistance}
                gota out 0 x 0 {gm}
                cp x 0 {sizes.Figure("sizing.dut.pair_capacitance_f")}
                rout out 0 {Physics.AmplitudeFromDb(sizes.Figure("sizing.dut.open_loop_gain_db")) / gm}
                cl out 0 {amplifier.LoadCapacitance}
                .control
                ac dec 2 1m 100k
                wrdata response.txt vdb(out)
                quit
                .endc
                .end
                """
            )
        );
        Needs.Run(Needs.Program("ngspice"), ["-b", deck], scratch.Folder);
        var points = File.ReadAllLines(scratch["response.txt"])
            .Select(line =>
                Array.ConvertAll(line.Split(' ', StringSplitOptions.RemoveEmptyEntries), word =>
                    double.Parse(word, CultureInfo.InvariantCulture)
                )
            )
            .ToList();
        Assert.Equal(17, points.Count);
        double worst = points.Max(point => Math.Abs(GainDb(amplifier, point[0]) - point[1]));
        TestContext.Current.TestOutputHelper?.WriteLine(Invariant($"worst difference {worst:F4} dB"));
        Assert.InRange(worst, 0, 0.1);
    }

    [Fact]
    public void Gain_and_corners_follow_equations_3_1_to_3_3()
    {
        // A gain of 100 and a large load, where the equations hold. The pair has gm = 0.85 · 1 µA / (2 · 1.35 · 25.86
        // mV).
        var amplifier = new AcAmplifierParameters
        {
            InputCapacitance = 100e-12,
            FeedbackCapacitance = 1e-12,
            LoadCapacitance = 200e-12,
            BiasCurrent = 2e-6,
            OpenLoopGain = 140,
        };
        Assert.Equal(40, GainDb(amplifier, 4), 0.05);
        Assert.Equal(36.99, GainDb(amplifier, 1 / (2 * Math.PI * 1e12 * 1e-12)), 0.1);
        Assert.Equal(36.99, GainDb(amplifier, 12.17e-6 / (2 * Math.PI * 100 * 200e-12)), 0.1);
    }

    [Fact]
    public void It_blocks_an_offset_inverts_and_clips()
    {
        double[] input = [.. Rig.Sine(1, 0.01, 100, 6000).Select(volts => volts + 2)];
        double[] small = Rig.Run(new AcAmplifierParameters(), input, 100, Ideal).Values;
        Assert.Equal(0, small[^1000..].Average(), 1e-3);
        Assert.Equal(-0.15, small[^75], 1e-3);

        // The mirror, at half the highest gm/ID, saturates at 4·n·Ut. The pair stops the rise within a threshold.
        var large = Rig.Run(new AcAmplifierParameters(), Rig.Sine(1, 0.2, 100, 6000), 100, Ideal);
        Assert.Equal(-2.5 + (4 * 1.35 * 0.02586), large.Values[^75], 1e-3);
        Assert.InRange(large.Values[^25], 0.2, 0.46);
        Assert.Contains("clipped", Assert.Single(large.Result.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void Its_noise_is_that_of_ngspice_at_any_rate_of_the_recording()
    {
        var amplifier = new AcAmplifierParameters { FeedbackResistance = 1e9 };
        var chain = new Chain("rig", new SineSource(), [new ChainBlock("dut", amplifier)]);
        var ota = AcCircuit.Size(amplifier, chain.Process).Ota;
        using var scratch = new Scratch();

        // The OTA's noise is that of a resistor at its other gate, whose 1/f noise comes with a current of 1 A.
        string deck = scratch.Write(
            "noise.cir",
            Invariant(
                $"""
                Noise of the AC-coupled amplifier
                vin in 0 dc 0 ac 1
                c1 in x 75p
                c2 x out 5p
                req x out 1g
                cp x 0 {ota.Pair.Capacitance / 2}
                gota out 0 x plus {ota.Gm}
                gout out 0 out 0 {ota.Gm / ota.Gain}
                cl out 0 10p
                rwhite plus pink {ota.WhiteNoise / (4 * 4.144e-21)}
                rpink pink 0 1 flicker
                ipink 0 pink 1
                .model flicker r kf={ota.FlickerNoise} af=2
                .control
                noise v(out) vin dec 20 0.1 10meg
                print onoise_total
                quit
                .endc
                .end
                """
            )
        );
        string printed = Needs.Run(Needs.Program("ngspice"), ["-b", deck], scratch.Folder);
        double expected = double.Parse(printed.Split("onoise_total =")[1].Split('\n')[0], CultureInfo.InvariantCulture);
        foreach (double rate in new[] { 500, 128e3 })
        {
            double[] volts = Rig.Run(chain, Recording.FromSamples(new double[(int)(8 * rate)], rate, "V")).Values;
            double mean = volts.Average();
            double rms = Rig.Rms(volts.Select(value => value - mean));
            Assert.Equal(Physics.AmplitudeToDb(expected), Physics.AmplitudeToDb(rms), 0.5);
        }
    }

    [Fact]
    public void A_step_slews_at_the_tail_current_over_the_load()
    {
        // CL, and C2 in series with C1. The tail has half of the bias.
        var follower = new AcAmplifierParameters
        {
            InputCapacitance = 5e-12,
            BiasCurrent = 2e-9,
            OpenLoopGain = 100,
        };
        double[] volts = Rig.Run(follower, [.. new double[1 << 16], .. Enumerable.Repeat(1.0, 400)], 1e4).Values;
        Near(-1e-9 / 12.5e-12, (volts[^320] - volts[^390]) / 70 * 1e4, 0.02);
    }

    [Theory]
    [InlineData("supply=0.5", "headroom")]
    [InlineData("supply=9", "supply")]
    [InlineData("open_loop_gain=80", "open_loop_gain")]
    [InlineData("feedback_resistance=1e15", "feedback_resistance")]
    public void What_the_process_cannot_give_is_a_violation(string setting, string rule) =>
        Assert.Contains(Run("apnea-monitor", "source.duration=1 min", $"chip_amp.{setting}").Violations, found =>
            found.Rule == rule
        );

    // A sine is run through the block. Its difference from sample to sample is free of what is left of the slow start.
    private static double GainDb(AcAmplifierParameters amplifier, double frequency)
    {
        const int Cycles = 200,
            PerCycle = 64;
        double[] input = Rig.Sine(1, 0.002, PerCycle, Cycles * PerCycle);
        double[] output = Rig.Run(amplifier, input, frequency * PerCycle).Values;
        double Size(double[] wave) =>
            Enumerable
                .Range(Cycles / 2 * PerCycle, Cycles / 2 * PerCycle)
                .Aggregate(Complex.Zero, (sum, i) =>
                    sum + Complex.FromPolarCoordinates(wave[i] - wave[i - 1], 2 * Math.PI * i / PerCycle)
                )
                .Magnitude;
        return Physics.AmplitudeToDb(Size(output) / Size(input));
    }
}
