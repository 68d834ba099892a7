using CsCheck;
using Nanowatt.Blocks.Converters.LevelCrossing;
using Nanowatt.Chains;
using Nanowatt.Formats.Chains;
using Nanowatt.Runs;
using Nanowatt.Signals;

namespace Nanowatt.Tests.Models.Blocks.Converters.LevelCrossing;

public sealed class ReconstructionTests
{
    private const double Step = 16e-3;

    private static readonly string[] Methods = ["hold", "line", "spline", "polynomial"];
    private static readonly RunOptions Ideal = new() { Ideal = true };
    private static readonly Chain Converter = ChainFile
        .Load("level-crossing")
        .With("adc.timer_rate", 1e10)
        .With("waveform.high_pass", 0);

    [Theory]
    [InlineData("hold", 3, 1)]
    [InlineData("line", 3, 0.4)]
    [InlineData("spline", 3, 0.01)]
    [InlineData("polynomial", 3, 0.01)]
    [InlineData("polynomial", 6, 0.001)]
    public void Follows_a_sine_to_within_a_share_of_a_step(string method, int order, double share)
    {
        double[] sine = Rig.Sine(10, 0.39, 2000, 2000);
        double[] copy = Rig.Run(
            Converter.With("waveform.method", method).With("waveform.order", order),
            Recording.FromSamples(sine, 2000, "V"),
            Ideal
        ).Values;
        Assert.Equal(sine.Length, copy.Length);
        Assert.InRange(Enumerable.Range(100, 1800).Max(n => Math.Abs(copy[n] - sine[n])), 0, (share * Step) + 1e-12);
    }

    [Fact]
    public void No_curve_strays_far_from_an_ecg()
    {
        var ecg = Simulator.Generate(ChainFile.Load("qrs").With("source.amplitude", 0.3).With("source.duration", 10));
        Assert.All(Methods, method =>
            Assert.Equal(
                ecg.ReadAll(0)[300..^300],
                Rig.Run(Converter.With("waveform.method", method).With("waveform.sample_rate", 500), ecg, Ideal).Values[
                    300..^300
                ],
                (a, b) => Math.Abs(a - b) <= 2 * Step
            )
        );
    }

    [Theory]
    [InlineData("waveform.balance", "true")]
    [InlineData("waveform.high_pass", "0.2 Hz")]
    public void Drift_is_removed(string key, string value)
    {
        var drifting = Converter.With("adc.comparator_offset", 1e-3);
        double Drift(Chain chain)
        {
            double[] copy = Rig.Run(chain, Recording.FromSamples(Rig.Sine(20, 0.39, 1000, 20_000), 1000, "V")).Values;
            return Math.Abs(copy[18_000..19_000].Average() - copy[10_000..11_000].Average());
        }

        Assert.True(Drift(drifting) > 20 * Step);
        Assert.InRange(Drift(drifting.With(key, value)), 0, 2 * Step);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.01)]
    public void Balance_finds_the_imbalance_and_leaves_wander(double imbalance)
    {
        // Beats of 20 steps on a wander of 4, counted by steps of which each errs by the imbalance.
        static double Signal(double time) =>
            (4 * Math.Sin(Math.Tau * 0.23 * time)) + (20 * Math.Pow(double.SinPi(1.2 * time), 40));
        List<double> times = [];
        List<double> truths = [];
        double level = 0;
        for (double time = 0; time < 60; time += 1e-4)
        {
            if (Math.Abs(Signal(time) - level) >= 1)
            {
                level += Math.Sign(Signal(time) - level);
                times.Add(time);
                truths.Add(level);
            }
        }

        var balance = new StepBalance();
        balance.Correct([.. times], [.. truths.Select((truth, steps) => truth + (imbalance * steps))], isLast: true);
        Assert.Equal(truths, balance.Levels, (a, b) => Math.Abs(a - b) < 0.5);
    }

    [Fact]
    public void The_waveform_does_not_depend_on_the_pieces() =>
        Gen.Select(
                Gen.Int[0, 3].Select(index => Methods[index]),
                Gen.Int[1, 700],
                Gen.Double[2, 7],
                Gen.Bool,
                Gen.Int[1, 1000]
            )
            .ForAll(30, drawn =>
            {
                var (method, piece, timerDecades, conventional, seed) = drawn;
                var chain = ChainFile
                    .Load("level-crossing")
                    .With("waveform.method", method)
                    .With("waveform.balance", "true")
                    .With("adc.timer_rate", Math.Pow(10, timerDecades))
                    .With("adc.architecture", conventional ? "conventional" : "offset-injection");
                var noise = Recording.FromSamples(new NoiseStream((ulong)seed).Normals(1500, 0.03), 1000, "V");
                Rig whole = Rig.Run(chain, noise, new RunOptions { Seed = seed });
                Rig cut = Rig.Run(chain, noise, new RunOptions { Seed = seed, ChunkLength = piece });
                Assert.All(whole.Values, value => Assert.True(double.IsFinite(value)));
                Assert.Equal(whole.Values, cut.Values);
                Assert.Equal(whole.Metrics.Number("data.bits_per_s"), cut.Metrics.Number("data.bits_per_s"));
            });
}
