using System.Globalization;
using System.Numerics;
using Nanowatt.Blocks.FrontEnds.AcCoupled;
using Nanowatt.Signals;
using Nanowatt.Tests.Models.Vitals.Apnea;

namespace Nanowatt.Tests.Models.Blocks.FrontEnds;

public class AcAmplifierTests
{
    [Theory]
    [InlineData("chip_amp")]
    [InlineData("record_amp")]
    public void The_response_matches_ngspice_within_a_tenth_of_a_decibel(string block)
    {
        var amplifier = (AcAmplifierParameters)Nights.Monitor.ParametersOf(block);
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
                gota out 0 x 0 {amplifier.Transconductance}
                rout out 0 {Physics.AmplitudeFromDb(amplifier.OpenLoopGain) / amplifier.Transconductance}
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
        // A gain of 100 and a large load, where the equations hold. The pair has gm = 1 µA / (2 · 1.4 · 25.85 mV).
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
        Assert.Equal(36.99, GainDb(amplifier, 13.8e-6 / (2 * Math.PI * 100 * 200e-12)), 0.1);
    }

    [Fact]
    public void It_blocks_an_offset_inverts_and_clips()
    {
        var rig = Rig.Run(
            new AcAmplifierParameters(),
            [.. Rig.Sine(1, 0.2, 100, 6000).Select(volts => volts + 2)],
            100
        );
        Assert.Equal(0, rig.Values[^1000..].Average(), 1e-3);
        Assert.Equal(-2.5, rig.Values[^75]);
        Assert.Contains("clipped", Assert.Single(rig.Result.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void Half_the_noise_takes_four_times_the_current()
    {
        static double Noise(double current) =>
            Rig.Rms(Rig.Run(new AcAmplifierParameters { BiasCurrent = current }, new double[4000], 25).Values);
        Assert.Equal(2, Noise(2e-6) / Noise(8e-6), 0.01);
    }

    // A sine is run through the block. Its difference from sample to sample is free of what is left of the slow start.
    private static double GainDb(AcAmplifierParameters amplifier, double frequency)
    {
        const int Cycles = 200,
            PerCycle = 64;
        double[] input = Rig.Sine(1, 0.01, PerCycle, Cycles * PerCycle);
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
