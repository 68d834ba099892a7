using Nanowatt.Benches;
using Nanowatt.Chains;
using Nanowatt.Results;
using Nanowatt.Runs;
using Nanowatt.Signals;

namespace Nanowatt.Figures.Experiments;

/// <summary>An experiment that puts one die on the bench several times.</summary>
internal abstract class ToneExperiment : Experiment
{
    protected static Metrics Test(
        Chain chain,
        RunOptions die,
        double tone,
        double timerRate,
        double? amplitude = null
    ) =>
        VirtualBench
            .Test(
                chain.With("adc.timer_rate", timerRate),
                new BenchOptions
                {
                    Seed = die.Seed,
                    Ideal = die.Ideal,
                    Tone = tone,
                    Amplitude = amplitude,
                }
            )
            .Metrics;
}

/// <summary>
/// The paper's sweep over its band, with the timer following the tone. Its figure of merit counts the whole band at
/// every tone.
/// </summary>
[Experiment("level-crossing-tones")]
internal sealed class ToneSweep : ToneExperiment
{
    private const double Band = 3300;

    private static readonly (double Tone, double Timer)[] Points =
    [
        (5, 10e3),
        (110, 200e3),
        (500, 1e6),
        (1100, 2e6),
        (Band, 5e6),
    ];

    public override Metrics Run(Chain chain, RunOptions die)
    {
        var sheets = Array.ConvertAll(Points, point => Test(chain, die, point.Tone, point.Timer));
        var merits = Array.ConvertAll(sheets, sheet =>
            sheet.Number("power.total_w") / (2 * Band * Math.Pow(2, sheet.Number("enob") ?? double.NaN))
        );
        return new Metrics()
            .Set("lowest_tone", sheets[0])
            .Set("highest_tone", sheets[^1])
            .Set("best_tone", sheets.MaxBy(sheet => sheet.Number("sndr_db")))
            .Set("best_fom_j", merits.Min())
            .Set("worst_fom_j", merits.Max());
    }
}

/// <summary>The paper's sweep of a 1.1 kHz tone from 50 mV to 1.6 V, peak to peak.</summary>
[Experiment("level-crossing-amplitudes")]
internal sealed class AmplitudeSweep : ToneExperiment
{
    public override Metrics Run(Chain chain, RunOptions die) =>
        new Metrics()
            .Set("small", Test(chain, die, 1100, 2e6, -24.08))
            .Set("full", Test(chain, die, 1100, 2e6))
            .Set("double", Test(chain, die, 1100, 2e6, 6.02));
}

/// <summary>One tone with timers a decade apart.</summary>
[Experiment("level-crossing-timers")]
internal sealed class TimerSweep : ToneExperiment
{
    public override Metrics Run(Chain chain, RunOptions die) =>
        new Metrics().Set("slow", Test(chain, die, 100, 1e6)).Set("fast", Test(chain, die, 100, 1e7));
}

/// <summary>
/// Events for each uniform sample, on generated signals at the paper's rates whose swing is cut into 2^bits steps.
/// </summary>
[Experiment("level-crossing-counts")]
internal sealed class SampleCounts : Experiment
{
    private static readonly (string Source, double Rate)[] Kinds = [("ecg", 1000), ("eeg", 2048), ("emg", 4000)];

    public override Metrics Run(Chain chain, RunOptions die)
    {
        var counts = new Metrics();
        foreach (var (source, rate) in Kinds)
        {
            var fed = (chain with { Source = (SourceParameters)BlockType.Named(source, source: true).Defaults() })
                .With("source.sample_rate", rate)
                .With("source.duration", 10);
            double[] samples = Simulator.Generate(fed, die.Seed).ReadAll(0);
            double swing = samples.Max() - samples.Min();
            var scaled = Recording.FromSamples(Array.ConvertAll(samples, value => value / swing), rate, "V");
            double? Share(int bits) =>
                Simulator
                    .Run(chain.With("adc.step", Math.ScaleB(1, -bits)), scaled, die)
                    .Metrics.Number("crossings.events") / samples.Length;
            counts.Group(source).Set("five_bits", Share(5)).Set("eight_bits", Share(8));
        }

        return counts;
    }
}
