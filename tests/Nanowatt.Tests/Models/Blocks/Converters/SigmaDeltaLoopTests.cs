using System.Numerics;
using Nanowatt.Blocks.Converters.SigmaDelta;
using Nanowatt.Circuits;
using Nanowatt.Signals;

namespace Nanowatt.Tests.Models.Blocks.Converters;

public class SigmaDeltaLoopTests
{
    private const int Points = 32768;
    private const int Start = 1024;
    private static readonly int[] Tones = [23, 29, 37, 41];

    // From synthesizeNTF, simulateDSM and calculateSNR of python-deltasigma, Giuseppe Venturini's port of Richard
    // Schreier's toolbox: the SQNR of a tone at half the reference, with the noise averaged over the four tones, and
    // the gain in dB at 0.25, 0.7, 1 and 4 times the band's edge.
    [Theory]
    [InlineData(2, 64, false, 1.5, 1, 66.41, -63.15, -45.26, -39.07, -15.07)]
    [InlineData(2, 64, true, 1.5, 1, 70.28, -50.42, -55.17, -42.60, -15.26)]
    [InlineData(3, 64, false, 1.5, 1, 80.67, -87.53, -60.70, -51.41, -15.38)]
    [InlineData(3, 64, true, 1.5, 1, 87.48, -68.86, -73.70, -59.39, -15.73)]
    [InlineData(4, 64, false, 1.5, 1, 90.39, -108.65, -72.88, -60.49, -12.49)]
    [InlineData(4, 64, true, 1.5, 1, 103.08, -89.39, -81.05, -73.35, -13.00)]
    [InlineData(5, 64, false, 1.5, 1, 98.07, -127.44, -82.73, -67.24, -7.46)]
    [InlineData(5, 64, true, 1.5, 1, 116.04, -94.60, -93.98, -85.23, -8.14)]
    [InlineData(2, 32, true, 2, 3, 70.52, -45.16, -49.92, -37.35, -10.13)]
    [InlineData(3, 32, true, 2.5, 3, 93.36, -67.28, -72.13, -57.82, -14.25)]
    [InlineData(4, 32, true, 3, 4, 121.11, -93.55, -85.21, -77.52, -17.23)]
    [InlineData(5, 16, true, 4, 4, 111.04, -78.99, -78.39, -69.67, 5.52)]
    public void The_loop_matches_python_deltasigma(
        int order,
        int oversampling,
        bool zeros,
        double peak,
        int bits,
        double sqnr,
        params double[] gains
    )
    {
        var transfer = NoiseTransfer.Synthesise(order, oversampling, zeros, peak);
        Assert.All(gains.Zip([0.25, 0.7, 1, 4]), point =>
            Assert.Equal(
                point.First,
                Physics.AmplitudeToDb(transfer.GainAt(point.Second * Math.PI / oversampling)),
                0.02
            )
        );

        var loop = LoopFilter.Realise(transfer);
        double measured = -Physics.PowerToDb(
            Tones.Average(tone => NoiseOverSignal(new Modulator(loop, (1 << bits) - 1), tone, oversampling))
        );
        TestContext.Current.TestOutputHelper!.WriteLine(
            FormattableString.Invariant($"SQNR miss {measured - sqnr:F2} dB")
        );
        Assert.Equal(sqnr, measured, 1.0);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void The_plain_loops_give_the_bits_of_the_one_bit_modulator(int order)
    {
        double[] input = Rig.Sine(1, 0.6, 701.3, 1000, 0.4);
        double[] output = new double[input.Length];
        new Modulator(new SigmaDeltaParameters { Order = order }.Loop(), 1).Run(input, output);
        var plain = new SigmaDeltaModulator(order);
        Assert.Equal(input.Select(sample => plain.Step(sample)).ToArray(), output);
    }

    // Whole turns of the elements cancel, so all the DAC's errors so far add up to those of the unfinished turn. An
    // error whose sum is bounded is shaped to first order.
    [Fact]
    public void With_data_weighted_averaging_the_errors_add_up_to_those_of_the_last_turn()
    {
        double[] errors = [0.03, -0.01, 0.02, -0.04, 0.01, 0.005, -0.015];
        var modulator = new Modulator(LoopFilter.Plain(1), 7) { Mismatch = errors, Rotates = true };
        double[] level = new double[1];
        double difference = 0;
        int used = 0;
        foreach (double input in Rig.Sine(1, 0.6, 97, 500, 0.3))
        {
            modulator.Run([input], level);
            difference += input - level[0];
            used += (int)Math.Round((level[0] + 1) * 7 / 2);
            Assert.Equal(2 * errors[..(used % 7)].Sum() / 7, difference - modulator.States[0], 1e-12);
        }
    }

    // White errors lose π²/3 over the square of the oversampling by a first difference: 25 dB. Unshaped ones are
    // mostly harmonics, all in the band, so the gain is greater.
    [Fact]
    public void Data_weighted_averaging_takes_mismatch_out_of_the_band()
    {
        var loop = LoopFilter.Realise(NoiseTransfer.Synthesise(4, 32, true, 4));
        double[] errors = new NoiseStream(1).Normals(31, 0.01);
        double Noise(bool rotates) =>
            NoiseOverSignal(new Modulator(loop, 31) { Mismatch = errors, Rotates = rotates }, 23, 32);

        Assert.InRange(Noise(rotates: true) / Noise(rotates: false), 0, Math.PI * Math.PI / 3 / (32 * 32));
    }

    // The last integrator ends within a step, and has taken the input "clocks choose order" times.
    [Theory]
    [InlineData(1, 64.0)]
    [InlineData(2, 64.0 * 63 / 2)]
    public void An_incremental_conversion_has_no_memory_and_the_error_of_its_last_state(int order, double gain)
    {
        var loop = new SigmaDeltaParameters { Order = order }.Loop();
        var modulator = new Modulator(loop, 15) { Conversion = 64 };
        var decimator = new IncrementalDecimator(loop, 64);
        double[] levels = new double[64];
        double[] result = new double[1];
        foreach (double input in Rig.Sine(37, 0.4, 100, 50, 0.1))
        {
            modulator.Run([.. Enumerable.Repeat(input, 64)], levels);
            decimator.Run(levels, result);
            Assert.Equal(modulator.States[^1] / gain, input - result[0], 1e-12);
            Assert.InRange(Math.Abs(input - result[0]), 0, (0.4 + (3.0 / 15)) / gain);
        }
    }

    // In the band, under a Hann window, with three bins for the tone.
    private static double NoiseOverSignal(Modulator modulator, int tone, int oversampling)
    {
        double[] levels = new double[Start + Points];
        modulator.Run(Rig.Sine(tone, 0.5, Points, levels.Length), levels);
        var turns = Enumerable
            .Range(0, Points)
            .Select(n => Complex.FromPolarCoordinates(1, Math.Tau * n / Points))
            .ToArray();
        double[] windowed = [.. turns.Select((turn, n) => levels[Start + n] * (1 - turn.Real))];
        var (signal, noise) = (0.0, 0.0);
        for (int bin = 0; bin <= Points / 2 / oversampling; bin++)
        {
            Complex sum = 0;
            for (int n = 0; n < Points; n++)
            {
                sum += windowed[n] * turns[bin * n % Points];
            }

            double power = sum.Magnitude * sum.Magnitude;
            (signal, noise) = Math.Abs(bin - tone) <= 1 ? (signal + power, noise) : (signal, noise + power);
        }

        return noise / signal;
    }
}
