using Nanowatt.Benches;
using Nanowatt.Chains;
using Nanowatt.Formats;
using Nanowatt.Formats.Captures;
using Nanowatt.Formats.Chains;
using Nanowatt.Formats.Outputs;
using Nanowatt.Measurements;
using Nanowatt.Reports;
using Nanowatt.Runs;

namespace Nanowatt.Tests.Lab.Runs;

/// <summary>What a user of the libraries does, through their public API alone.</summary>
public sealed class LibraryTests : IDisposable
{
    private const int BitsForABeat = 16;

    private static readonly Chain Patch = ChainFile.Load("ecg-patch").With("source.duration", 20);

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_run_gives_its_figures_by_name()
    {
        var recording = Simulator.Generate(Patch);

        var result = Simulator.Run(Patch, recording);

        Assert.Equal(result.Power!.Total, result.Power.Blocks.Values.Sum(), 1e-15);
        Assert.Equal(result.Power.Blocks["adc"], result.Power.Parts["adc"].Values.Sum(), 1e-15);
        Assert.Equal(result.Beats!.Count * BitsForABeat / result.Duration, result.DataRate);
        Assert.InRange(result.WaveformError!.Value, 0.01, 20);
        Assert.Equal(recording.Reference!.Count, result.Beats.Count);
        Assert.Equal(1, result.Beats.Score!.F1);
        Assert.All(recording.Reference.Zip(result.Events), pair =>
            Assert.Equal(pair.First.Time, pair.Second.Time, 0.15)
        );
        Assert.Null(result.Apneas);
        Assert.Null(result.BreathRate);
        Assert.Contains("ecg-patch on", Report.Html(result.Page, result.Warnings, ""), StringComparison.Ordinal);
    }

    [Fact]
    public void Apneas_and_breaths_are_those_of_the_generated_truth()
    {
        var scorer = ChainFile.Load("apnea").With("source.duration", "1 h");
        var night = Simulator.Generate(scorer);

        var apneas = Simulator.Run(scorer, night).Apneas!;
        var breathing = Simulator.Run(ChainFile.Load("breath-rate"));

        Assert.Equal(night.Reference!.Count, apneas.Score!.Matched + apneas.Score.Missed);
        Assert.Equal(apneas.Count + apneas.Hypopneas, apneas.Score.Matched + apneas.Score.Extra);
        Assert.Equal(breathing.Metrics.Number("breath.reference_per_min")!.Value, breathing.BreathRate!.Value, 1.0);
    }

    [Fact]
    public void A_named_block_gives_its_samples_or_its_events()
    {
        var result = Simulator.Run(Patch, options: new RunOptions { Signals = ["source", "afe", "ADC", "beats"] });

        var codes = result.Signal("adc");
        Assert.Equal(Simulator.Generate(Patch).Channels[0].Samples, result.Signal("source").Values.Count);
        Assert.Equal("V", result.Signal("afe").Unit);
        Assert.Equal(("code", 500, 20 * 500), (codes.Unit, codes.Rate, codes.Values.Count));
        Assert.All(codes.Values, code => Assert.True(double.IsInteger(code) && code is >= 0 and < 1024));
        Assert.Equal(1, codes.Times[500] - codes.Times[0], 1e-9);
        Assert.Equal(result.Beats!.Count, result.Signal("beats").Times.Count);
        Assert.Throws<NanowattException>(() => result.Signal("radio"));
        Assert.Throws<NanowattException>(() => Simulator.Run(Patch, options: new RunOptions { Signals = ["adx"] }));
    }

    [Fact]
    public void Written_files_run_as_a_folder_where_a_bad_one_costs_only_itself()
    {
        var inputs = new RecordingSet(Simulator.Generate(Patch, seed: 1), Simulator.Generate(Patch, seed: 2));
        var made = new RunWriter(Patch, inputs, scratch["{name}.edf"]).Run();
        scratch.Write("broken.edf", "no recording");
        List<double> shares = [];

        var folder = RecordingFile.OpenAll([scratch.Folder]);
        var batch = Simulator.RunAll(
            ChainFile.Load("qrs"),
            folder,
            new RunOptions { Threads = 1, Progress = shares.Add }
        );

        Assert.Equal(made.Written, batch.Results.Select(result => result.File));
        Assert.Contains("broken.edf", Assert.Single(batch.Errors), StringComparison.Ordinal);
        Assert.Equal(made.Total.Beats!.Count, batch.Total.Beats!.Count);
        Assert.Equal(1, shares.Sum(), 1e-9);
        Assert.Equal(20, new RecordingSummary(folder.Recordings[0]).Metrics.Number("duration_s"));
        Assert.Throws<NanowattException>(() => new RunWriter(Patch, folder, scratch["{name}.edf"]));
    }

    [Fact]
    public void Two_bits_fewer_of_ten_save_a_fifth_of_the_converters_data()
    {
        var comparison = ChainComparison.Run([Patch, Patch.With("adc.bits", 8)]);

        Assert.Equal(["ecg-patch #1", "ecg-patch #2"], comparison.Contenders.Select(contender => contender.Name));
        Assert.Equal(500 * 8, comparison.Contenders[1].Total.Metrics.Number("data.blocks.adc.bits_per_s"));
        Assert.Equal(0.2, comparison.Metrics.Items("chains")[1].Number("saving.converter_data")!.Value, 1e-12);
    }

    [Fact]
    public void A_batch_in_which_nothing_ran_still_has_a_page()
    {
        var none = RecordingFile.OpenAll([scratch["missing.edf"]]);

        var batch = Simulator.RunAll(Patch, none);
        var comparison = ChainComparison.Run([Patch, Patch], none);

        Assert.Single(batch.Errors);
        Assert.Null(batch.Total.Power);
        Assert.Empty(batch.Page.Sections);
        Assert.Single(comparison.Page.Sections);
    }

    [Fact]
    public void A_datasheet_gives_its_figures_by_name()
    {
        var sheet = VirtualBench.Test(Patch, new BenchOptions { Ideal = true });

        Assert.Equal((6.02 * 10) + 1.76, sheet.Sndr!.Value, 0.5);
        Assert.Equal(10, sheet.Enob!.Value, 0.1);
        Assert.True(sheet.Snr >= sheet.Sndr - 0.1 && sheet.Sfdr > sheet.Sndr && sheet.Thd < -sheet.Sndr);
        Assert.InRange(sheet.Dnl!.Max - sheet.Dnl.Min, 0, 0.05);
        Assert.InRange(sheet.Inl!.Max - sheet.Inl.Min, 0, 0.05);
        Assert.Equal(42, sheet.FrontEnd!.Gain!.Value, 0.2);
        Assert.Equal(["adc", "afe"], sheet.Power!.Blocks.Keys.Order());
    }

    [Theory]
    [InlineData(1000.0)]
    [InlineData(null)]
    public void A_capture_is_written_measured_and_modelled(double? rate)
    {
        const int Samples = 16384;
        double[] codes =
        [
            .. Enumerable
                .Range(0, Samples)
                .Select(n => Math.Floor(128 + (127.9 * double.SinPi(2.0 * 331 * n / Samples)))),
        ];
        CaptureFile.Write(new Capture(codes) { Rate = rate, Bits = 8 }, scratch["codes.csv"]);

        var result = CaptureFile.Analyze(scratch["codes.csv"]);
        result.SaveModel(scratch["chip.toml"]);

        Assert.Equal(8, result.Datasheet.Enob!.Value, 0.1);
        Assert.Null(result.Datasheet.FrontEnd);
        Assert.Equal(8, VirtualBench.Test(ChainFile.Load(scratch["chip.toml"])).Enob!.Value, 0.15);
        Assert.Throws<NanowattException>(() => result.SaveModel(scratch["codes.csv"]));
    }
}
