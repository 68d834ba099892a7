using Nanowatt.Benches;
using Nanowatt.Formats.Chains;
using Nanowatt.Formats.Sweeps;
using Nanowatt.Measurements;
using Nanowatt.Processes;
using Nanowatt.Studies;
using Nanowatt.Studies.Sweeps;

namespace Nanowatt.Tests.Formats.Sweeps;

public class StudyFingerprintTests
{
    [Theory]
    [InlineData("rows.csv.partial", 4)]
    [InlineData("rows.csv", 13)]
    public void Rows_of_earlier_models_are_kept_and_never_resumed(string name, int lines)
    {
        using var scratch = new Scratch();
        string stored = Path.Combine(Needs.Repository, "tests", "Nanowatt.Tests", "Stored", "format-1", "sweep.csv");
        string rows = string.Concat(File.ReadLines(stored).Take(lines).Select(line => line + "\n"));
        File.WriteAllText(scratch[name], rows);

        string refusal = Call.Refusal("sweep", "sar", "--dies", "3", "--out", scratch["rows.csv"]);

        Assert.Contains("whose models give other rows", refusal, StringComparison.Ordinal);
        Assert.Equal(rows, File.ReadAllText(scratch[name]));
    }

    [Fact]
    public void Two_processes_of_one_name_make_two_studies()
    {
        var chain = Presets.Load("sar");
        string In(string tables)
        {
            var settings = chain.ProcessSettings with { Technology = Technologies.Find(tables)! };
            var study = new Study(chain with { ProcessSettings = settings }) { Measure = ["feasible"] };
            using var runner = new SweepRunner(study);
            return StudyFingerprint.Of(study, runner.Plan);
        }

        Assert.Equal(In("sky130"), In("sky130"));
        Assert.NotEqual(In("sky130"), In("gf180"));
    }

    // The fingerprint names each option. One that can change a row must be added there before it is added here.
    [Theory]
    [InlineData(
        typeof(BenchOptions),
        "Amplitude Analysis Block HitsPerCode Ideal KeepsTraces NoiseFrom Samples Seed Tone"
    )]
    [InlineData(typeof(AnalysisOptions), "Amplitude Bandwidth Harmonics Oversampling Power SideBins Stimulus Window")]
    public void The_fingerprint_knows_of_every_option(Type options, string known)
    {
        var settable = options.GetProperties().Where(option => option.CanWrite).Select(option => option.Name);

        Assert.Equal(known.Split(' '), settable.Order(StringComparer.Ordinal));
    }
}
