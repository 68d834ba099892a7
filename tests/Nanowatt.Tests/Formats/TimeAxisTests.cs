using CsCheck;
using Nanowatt.Formats;
using Nanowatt.Signals;

namespace Nanowatt.Tests.Formats;

public sealed class TimeAxisTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(360, 3)]
    [InlineData(128, 3)]
    [InlineData(700, 3)]
    [InlineData(960, 3)]
    [InlineData(1024, 3)]
    [InlineData(360, 2)]
    [InlineData(256, 0)]
    [InlineData(62.4725, 6)]
    [InlineData(44100, 6)]
    [InlineData(0.2, 0)]
    public void Rounded_times_give_the_true_rate_and_no_gap(double rate, int decimals)
    {
        var recording = Open(Enumerable.Range(0, 6000).Select(n => Math.Round(n / rate, decimals)));
        Assert.Equal((rate, 6000), (recording.Channels[0].Rate, recording.Channels[0].Samples));
        Assert.Empty(recording.Warnings);
    }

    [Fact]
    public void Missing_rows_become_gaps_in_their_places() =>
        Gen.Select(Gen.OneOf(100.0, 250, 360, 1000), Gen.Select(Gen.Int[5, 5900], Gen.Int[1, 60]).Array[1, 8])
            .ForAll(25, sample =>
            {
                var (rate, holes) = sample;
                bool Lost(int n) => Array.Exists(holes, hole => n >= hole.Item1 && n < hole.Item1 + hole.Item2);
                int[] kept = [.. Enumerable.Range(0, 6000).Where(n => !Lost(n))];
                var recording = Open(kept.Select(n => Math.Round(n / rate, 3)));
                Assert.Equal(rate, recording.Channels[0].Rate);
                Assert.Equal(
                    kept,
                    recording.ReadAll(0).Index().Where(value => !double.IsNaN(value.Item)).Select(value => value.Index)
                );
            });

    [Fact]
    public void Frequent_losses_are_not_taken_for_a_slower_clock()
    {
        var random = new Random(1);
        var recording = Open(
            Enumerable.Range(0, 6000).Where(n => n is 0 or 5999 || random.Next(20) > 0).Select(n => n / 100.0)
        );
        Assert.Equal((100, 6000), (recording.Channels[0].Rate, recording.Channels[0].Samples));
    }

    [Fact]
    public void Jitter_is_read_and_warned_of()
    {
        var random = new Random(1);
        var recording = Open(Enumerable.Range(0, 6000).Select(n => (n + (0.4 * random.NextDouble())) / 250));
        Assert.Equal((250, 6000), (recording.Channels[0].Rate, recording.Channels[0].Samples));
        Assert.Contains("stray", Assert.Single(recording.Warnings), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("events")]
    [InlineData("faster")]
    [InlineData("slower")]
    [InlineData("drifting")]
    public void Uneven_times_are_refused_until_a_rate_is_given(string kind)
    {
        var random = new Random(1);
        double time = 0;
        double Step(int n) =>
            kind switch
            {
                "events" => -Math.Log(random.NextDouble()) / 250,
                "faster" => n < 5000 ? 0.004 : 0.002,
                "slower" => n < 5000 ? 0.004 : 0.008,
                _ => 0.004 * (1 + (n * 1e-5)),
            };
        double[] times = [.. Enumerable.Range(0, 6000).Select(n => time += Step(n))];
        Assert.Contains(
            "--rate",
            Assert.Throws<NanowattException>(() => Open(times)).Message,
            StringComparison.Ordinal
        );
        Assert.Contains("evenly spaced", Assert.Single(Open(times, 250).Warnings), StringComparison.Ordinal);
    }

    private Recording Open(IEnumerable<double> times, double? rate = null) =>
        RecordingFile.Open(
            scratch.Write("t.csv", "time (s),x\n" + string.Concat(times.Select(time => Invariant($"{time},1\n")))),
            new RecordingFileOptions { Rate = rate }
        );
}
