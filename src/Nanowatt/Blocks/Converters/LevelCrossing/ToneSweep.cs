using Nanowatt.Benches;
using Nanowatt.Chains;
using Nanowatt.Results;
using Nanowatt.Runs;
using Nanowatt.Studies.Figures;

namespace Nanowatt.Blocks.Converters.LevelCrossing;

/// <summary>The paper's sweep over its band, with the timer following the tone. Its figure of merit counts the whole band at every tone.</summary>
[Experiment("level-crossing-tones")]
internal sealed class ToneSweep : Experiment
{
    private const double Band = 3300;

    private static readonly (double Tone, double Timer)[] Points = [(5, 10e3), (30, 50e3), (110, 200e3), (500, 1e6), (1100, 2e6), (Band, 5e6)];

    public override Metrics Run(Chain chain, RunOptions die)
    {
        var sheets = Points.Select(point =>
            VirtualBench.Test(chain.With("adc.timer_rate", point.Timer), new BenchOptions { Seed = die.Seed, Ideal = die.Ideal, Tone = point.Tone }).Metrics).ToList();
        var merits = sheets.ConvertAll(sheet => sheet.Number("power.total_w") / (2 * Band * Math.Pow(2, sheet.Number("enob") ?? double.NaN)));
        return new Metrics()
            .Set("peak_sndr_db", sheets.Max(sheet => sheet.Number("sndr_db"))).Set("peak_enob", sheets.Max(sheet => sheet.Number("enob")))
            .Set("best_fom_j", merits.Min()).Set("worst_fom_j", merits.Max());
    }
}
