using Nanowatt.Chains;
using Nanowatt.Results;
using Nanowatt.Runs;
using Nanowatt.Signals;
using Nanowatt.Sources;
using Nanowatt.Vitals.Apnea;

namespace Nanowatt.Figures.Experiments;

/// <summary>
/// Gives the chip's comparator and counter two breaths, and finds the periods at which what they report changes.
/// </summary>
[Experiment("apnea-counter")]
internal sealed class ApneaCounterExperiment : Experiment
{
    private const double Rate = 100;

    public override Metrics Run(Chain chain, RunOptions die)
    {
        var chip = chain with
        {
            Source = new SineSource(),
            Blocks = [.. chain.Blocks.Where(block => block.Name is "comparator" or "counter")],
        };
        (double Word, double Counts) Read(double period)
        {
            // The first breath starts just after a tick, so a period of n ticks and a part reads as n.
            const int First = 101;
            double second = First + Math.Floor(period * Rate);
            bool IsBreathing(int sample) => sample is >= First and < First + 50 || sample >= second;
            int samples = (int)((period + 2) * Rate);
            double[] volts = [.. Enumerable.Range(0, samples).Select(sample => IsBreathing(sample) ? 1.0 : -1)];
            Chunk? words = null;
            var result = Simulator.Run(
                chip.With("comparator.window", 0.1),
                Recording.FromSamples(volts, Rate, "V"),
                die with
                {
                    Wanted = null,
                    Attach = run => words = run.Record("counter"),
                }
            );
            return (words![0][0], result.Find<ChipFinding>()!.Register);
        }

        double longWord = Read(35).Word;
        return new Metrics()
            .Set("step_s", (35 - 5) / (longWord - Read(5).Word))
            .Set("first_count_s", Least(1, 60, period => Read(period).Counts >= 1))
            .Set("second_count_s", Least(1, 60, period => Read(period).Counts >= 2))
            .Set("wrap_s", Least(35, 60, period => Read(period).Word < longWord))
            .Set("mild_per_h", Least(0, 100, index => ApneaFinding.SeverityOf(index) != "normal"))
            .Set("moderate_per_h", Least(0, 100, index => ApneaFinding.SeverityOf(index) is "moderate" or "severe"))
            .Set("severe_per_h", Least(0, 100, index => ApneaFinding.SeverityOf(index) == "severe"));
    }

    private static double Least(double low, double high, Func<double, bool> holds)
    {
        while (high - low > 1e-3)
        {
            double middle = (low + high) / 2;
            if (holds(middle))
            {
                high = middle;
            }
            else
            {
                low = middle;
            }
        }

        return high;
    }
}
