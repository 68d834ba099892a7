using Nanowatt.Formats.Chains;
using Nanowatt.Runs;
using Nanowatt.Signals;
using Nanowatt.Sources;

namespace Nanowatt.Tests.Models.Sources;

public sealed class EcgSourceTests
{
    [Fact]
    public void The_leads_obey_einthoven_and_the_r_wave_has_its_height()
    {
        var ecg = Generate(
            new EcgSource
            {
                Leads = 3,
                Noise = 0,
                Wander = 0,
                Amplitude = 2e-3,
                Duration = 10,
            }
        );
        Assert.Equal(ecg.ReadAll(0), ecg.ReadAll(1).Zip(ecg.ReadAll(2), (one, three) => one + three), (a, b) =>
            Math.Abs(a - b) < 1e-9
        );
        Assert.All(ecg.Reference!, beat => Assert.Equal(2e-3, ecg.ReadAll(0)[(int)Math.Round(beat.Time * 500)], 4e-5));
    }

    [Fact]
    public void The_rhythm_has_its_rate_spread_and_ectopics()
    {
        var source = new EcgSource
        {
            HeartRate = 80,
            Variation = 0.08,
            Duration = 3000,
        };
        var beats = Generate(source).Reference!;
        double[] intervals = [.. beats.Zip(beats.Skip(1), (a, b) => b.Time - a.Time)];
        Assert.Equal(0.75, intervals.Average(), 0.005);
        Assert.Equal(0.08 * 0.75, Rig.Rms(intervals.Select(interval => interval - 0.75)), 0.003);
        Assert.Equal(
            0.2,
            Generate(source with { Ectopics = 0.2 }).Reference!.Average(beat => beat.Label == "V" ? 1 : 0),
            0.02
        );
    }

    [Theory]
    [InlineData("EEG Fz,ECG1,ECG2", "ECG1")]
    [InlineData("Resp,MLII,V5", "MLII")]
    [InlineData("EMG,avf", "avf")]
    [InlineData("a,b", "a")]
    public void Takes_the_first_channel_that_is_named_like_an_ecg(string names, string taken)
    {
        Channel[] channels = [.. names.Split(',').Select(name => new Channel(name, "mV", 250, 500))];
        var recording = new GeneratedRecording("silence", channels, _ => (_, samples) => samples.Clear());
        Assert.Equal(taken, Simulator.Run(ChainFile.Load("qrs"), recording).Channel);
    }

    private static Recording Generate(EcgSource source) => source.Generate(new NoiseStream(1), null);
}
