using Nanowatt.Benches;
using Nanowatt.Formats.Chains;
using Nanowatt.Formats.Figures;
using Nanowatt.Formats.Sweeps;
using Nanowatt.Studies;
using Nanowatt.Studies.Sweeps;

namespace Nanowatt.Tests.Lab.Studies;

/// <summary>What sweep, merge, optimize and reproduce do, by public API alone.</summary>
public sealed class StudyApiTests : IDisposable
{
    // 6.02 N + 1.76 first passes 48 dB at 8 bits.
    private static readonly Study Bits = new(Presets.Load("sar"))
    {
        Vary = ["adc.bits=6..9"],
        Require = ["sndr_db>=48"],
        Ideal = true,
    };

    private static readonly Study Mismatch = new(Presets.Load("sar"))
    {
        Vary = ["adc.mismatch=1%,3%"],
        Require = ["sndr_db>=55"],
        Dies = 5,
        Threads = 1,
        Bench = new BenchOptions { Samples = 1024 },
    };

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_sweep_gives_typed_points_and_its_progress()
    {
        double done = 0;

        var result = (Bits with { Threads = 1, Progress = share => done += share }).Sweep();

        Assert.Equal([6, 7, 8, 9], result.Points.Select(point => point.Settings.Number("adc.bits")));
        Assert.Equal([0, 0, 1, 1], result.Points.Select(point => point.Yield!.Passed));
        Assert.Equal((6.02 * 9) + 1.76, result.Points[3].Figure("sndr_db").Mean, 0.3);
        Assert.Equal("2 of 4 points pass on every die.", result.Page.Verdict);
        Assert.False(result.MissesRequirements);
        Assert.Equal(1, done, 1e-12);
        Assert.Throws<NanowattException>(() => result.Points[0].Figure("enob"));
    }

    [Fact]
    public void Merged_shards_are_the_rows_of_one_run()
    {
        Save(Mismatch, "whole.csv");
        Save(Mismatch with { Shard = new Shard(1, 2) }, "1.csv");
        Save(Mismatch with { Shard = Shard.Parse("2/2") }, "2.csv");

        var merged = SavedSweep.Merge([scratch["2.csv"], scratch["1.csv"]], scratch["merged.csv"]);

        Assert.Equal(File.ReadAllText(scratch["whole.csv"]), File.ReadAllText(scratch["merged.csv"]));
        Assert.Equal(Mismatch.Sweep().Metrics.ToJson(), merged.Metrics.ToJson());
    }

    [Fact]
    public void A_stopped_sweep_resumes_with_the_rows_that_it_lacks()
    {
        using var stop = new CancellationTokenSource();
        using var sweep = new SavedSweep(Mismatch with { Progress = _ => stop.Cancel() }, scratch["rows.csv"]);

        var stopped = Assert.Throws<OperationCanceledException>(() => sweep.Run(stop.Token));
        Assert.StartsWith("stopped with 1 of 10 rows", stopped.Message, StringComparison.Ordinal);
        Assert.Null(sweep.Read());

        int rowsRun = 0;
        var resumed = Save(Mismatch with { Progress = _ => rowsRun++ }, "rows.csv");

        Assert.Equal(9, rowsRun);
        Assert.StartsWith("resumed: 1 of 10 rows", resumed.Warnings[0], StringComparison.Ordinal);
        Assert.Equal(Mismatch.Sweep().Metrics.ToJson(), sweep.Read()!.Metrics.ToJson());
    }

    [Fact]
    public void A_search_reports_progress_and_heeds_its_limit()
    {
        double done = 0;

        var optimum = (Bits with { Progress = share => done += share }).Optimize();
        var hurried = (Bits with { MostRuns = 1 }).Optimize();

        Assert.Equal("8", optimum.Chain.Get("adc.bits"));
        Assert.Equal(1, optimum.Yield.Share);
        Assert.EndsWith("at adc.bits = 8.", optimum.Page.Verdict, StringComparison.Ordinal);
        Assert.InRange(done, 0.01, 1);
        Assert.True(hurried.Runs < optimum.Runs);
        Assert.Contains(hurried.Warnings, warning => warning.Contains("out of runs", StringComparison.Ordinal));
    }

    [Fact]
    public void A_reproduction_gives_what_the_command_prints()
    {
        var result = PublishedFigures.Reproduce(["sar-2b-step"], mostDies: 2);

        Assert.Equal(Call.Tool("reproduce", "sar-2b-step", "--dies", "2", "--markdown").Out, result.ToMarkdown());
        var independent = result.Figures.Where(figure => figure.Independent).ToList();
        Assert.StartsWith(
            $"{independent.Count(figure => figure.Agrees)} of {independent.Count} ",
            result.Page.Verdict,
            StringComparison.Ordinal
        );
        Assert.All(result.Figures, figure => Assert.InRange(figure.Median, figure.Low, figure.High));
        Assert.Contains(result.Figures[0].Preset, PublishedFigures.Presets);
    }

    [Fact]
    public void Faulty_arguments_are_refused()
    {
        Assert.Throws<NanowattException>(() => new Shard(3, 2));
        Assert.Throws<NanowattException>(() => SavedSweep.Merge([]));
        Assert.Throws<NanowattException>(() => (Bits with { MostRuns = 0 }).Optimize());
        Assert.Throws<NanowattException>(() => PublishedFigures.Reproduce(mostDies: 0));
    }

    private SweepResult Save(Study study, string name)
    {
        using var sweep = new SavedSweep(study, scratch[name]);
        return sweep.Run(TestContext.Current.CancellationToken);
    }
}
