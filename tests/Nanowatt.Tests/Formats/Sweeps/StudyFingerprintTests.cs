using Nanowatt.Benches;
using Nanowatt.Measurements;

namespace Nanowatt.Tests.Formats.Sweeps;

public class StudyFingerprintTests
{
    // Release 0.1.0 wrote this id for this command. With another, its files could not be resumed.
    [Fact]
    public void A_study_keeps_the_fingerprint_that_the_first_release_gave_it()
    {
        using var scratch = new Scratch();
        const string Command =
            "sweep sar --samples 512 --vary adc.mismatch=0.5%..4%:3:log --dies 6 "
            + "--vary adc.switching=split,merged --measure power.total_w --require sndr_db>=55";

        Call.Tool([.. Command.Split(' '), "--out", scratch["rows.csv"]]);

        Assert.Contains("5f2dd3dea86cc948b780f208", File.ReadAllText(scratch["rows.csv"]), StringComparison.Ordinal);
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
