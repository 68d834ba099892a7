using Nanowatt.Benches;
using Nanowatt.Formats.Chains;
using Nanowatt.Measurements;
using Nanowatt.Signals;
using Nanowatt.Studies;
using Nanowatt.Studies.Optimisation;

namespace Nanowatt.Benchmarks.Choice;

/// <summary>
/// Sizes every architecture for ECG, EEG and EMG, and for each SNDR in the ECG's band, as `optimize` does with no
/// --vary. It gives the table and draws the plot of docs/choose-a-converter.md.
/// </summary>
internal sealed class ConverterChoice : Benchmark
{
    private static readonly Job Ecg = new("ECG", 150, 60);
    private static readonly Job[] Others = [new("EEG", 100, 80), new("EMG", 500, 50)];

    private static readonly string[] Architectures =
    [
        "sar",
        "sar-2b-step",
        "sar-noise-shaping",
        "sigma-delta",
        "level-crossing",
        "pipeline-12b",
    ];

    public override string Name => "choose";

    public override IEnumerable<string> Run()
    {
        List<(string Name, List<(double Sndr, double Power)> Points)> curves = [];
        foreach (string preset in Architectures)
        {
            // A curve ends at its first miss, and the ECG is sized in any case.
            List<(double Sndr, double Power)> points = [];
            bool ended = false;
            for (int sndr = ChoicePlot.LeastSndr; sndr <= ChoicePlot.MostSndr; sndr += 10)
            {
                if (ended && sndr != Ecg.Sndr)
                {
                    continue;
                }

                var job = Ecg with { Sndr = sndr };
                var optimum = Size(preset, job);
                yield return Describe(preset, job, optimum);
                ended |= !optimum.Found;
                if (!ended)
                {
                    points.Add((sndr, optimum.Cost));
                }
            }

            curves.Add((preset, points));
            foreach (var job in Others)
            {
                yield return Describe(preset, job, Size(preset, job));
            }
        }

        File.WriteAllText(Path.Combine(Repository, "docs", "images", "converters.svg"), ChoicePlot.Svg(curves));
    }

    private static Optimum Size(string preset, Job job)
    {
        var chain = Presets.Load(preset).With("process.use", "180nm").With("adc.surroundings", "counted");
        return new Study(preset == "level-crossing" ? chain : chain.With("adc.sample_rate", 4 * job.Band))
        {
            Require = [$"sndr_db>={job.Sndr}"],
            Bench = new BenchOptions
            {
                Tone = job.Band / 10,
                Samples = 1024,
                Analysis = new AnalysisOptions { Bandwidth = job.Band },
            },
            Corners = true,
            Dies = 3,
            MostRuns = 1000,
        }.Optimize();
    }

    private static string Describe(string preset, Job job, Optimum optimum)
    {
        var settings = optimum.Grid.Variables.Zip(optimum.Design.Levels, (variable, level) =>
            $"{variable.Key} = {variable.Show(level)}"
        );
        var obstacles = optimum.Obstacles.Select(rule => $"; {rule.Share:P0} break {Obstacle.Name(rule.Example)}");
        string verdict = optimum.Found ? "winner" : $"nearest miss{(optimum.IsFeasible ? "" : " (infeasible)")}";
        double worst = optimum.Corners.Min(corner => optimum.Tester.Value(corner.Deciding, 0));
        return $"{preset}, {job.Signal}, {job.Sndr} dB: {verdict} {Quantity.Format(optimum.Cost, "W")}, "
            + $"{worst:F1} dB at worst, {optimum.Runs} runs; {string.Join(", ", settings)}{string.Concat(obstacles)}";
    }

    private sealed record Job(string Signal, double Band, double Sndr);
}
