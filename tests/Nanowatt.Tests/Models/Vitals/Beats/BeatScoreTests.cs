using CsCheck;
using Nanowatt.Formats.Chains;
using Nanowatt.Runs;
using Nanowatt.Signals;
using Nanowatt.Vitals.Beats;

namespace Nanowatt.Tests.Models.Vitals.Beats;

public sealed class BeatScoreTests
{
    [Theory]
    [InlineData(new[] { 1.15, 1.85 }, new[] { 1.0, 2.0 }, 2, 0, 0)]
    [InlineData(new[] { 1.16, 1.84 }, new[] { 1.0, 2.0 }, 0, 2, 2)]
    [InlineData(new[] { 0.9, 1.05 }, new[] { 1.0 }, 1, 1, 0)]
    [InlineData(new[] { 1.0 }, new[] { 0.9, 1.05 }, 1, 0, 1)]
    [InlineData(new[] { 1.13, 1.3 }, new[] { 1.0, 1.25 }, 2, 0, 0)]
    public void Pairs_one_to_one_within_the_window(
        double[] found,
        double[] labelled,
        int matched,
        int extra,
        int missed
    )
    {
        var score = BeatScore.Of(found, Labels(labelled), 0, 10, new Intervals());
        Assert.Equal((matched, extra, missed), (score.Matched, score.Extra.Count, score.Missed.Count));
    }

    [Fact]
    public void Leaves_out_flutter_gaps_and_labels_that_are_no_beats()
    {
        Annotation[] labels =
        [
            new(1, 0, "V"),
            new(1.5, 0, "+"),
            new(2, 0, "["),
            new(2.5, 0, "!"),
            new(3, 0, "]"),
            new(4, 0, "x"),
            new(6, 0, "N"),
            new(8, 0, "/"),
        ];
        var gaps = new Intervals();
        gaps.Add(5, 7);
        var score = BeatScore.Of([1, 2.5, 4, 5.5], labels, 0, 10, gaps);
        Assert.Equal(1, score.Matched);
        Assert.Equal([4], score.Extra);
        Assert.Equal([8], score.Missed);
    }

    [Fact]
    public void Every_label_and_every_detection_counts_once() =>
        Gen.Select(Gen.Double[0, 10].Array[0, 40], Gen.Double[0, 10].Array[0, 40])
            .ForAll(200, drawn =>
            {
                var score = BeatScore.Of([.. drawn.Item1.Order()], Labels(drawn.Item2), 0, 11, new Intervals());
                Assert.Equal(
                    (drawn.Item1.Length, drawn.Item2.Length),
                    (score.Matched + score.Extra.Count, score.Labelled)
                );
            });

    [Theory]
    [InlineData(0, 400, 300)]
    [InlineData(0, 200, 0)]
    [InlineData(100, 310, 100)]
    [InlineData(100, 360, 300)]
    [InlineData(340, 360, 340)]
    public void Skips_the_first_five_minutes_where_enough_is_left(double from, double to, double scoredFrom)
    {
        var chain = ChainFile.Load("qrs").With("source.duration", 400).With("source.sample_rate", 128);
        var recording = Simulator.Generate(chain);
        var found = Simulator.Run(chain, recording, new RunOptions { From = from, To = to }).Metrics;
        Assert.Equal(
            recording.Reference!.Count(label => label.Time >= scoredFrom && label.Time < to),
            found.Number("qrs.reference_beats")
        );
    }

    [Fact]
    public void A_gap_costs_no_beats_and_leaves_the_rate()
    {
        var chain = ChainFile.Load("qrs").With("source.variation", 0).With("source.heart_rate", 60);
        var whole = Simulator.Generate(chain);
        double[] lead = whole.ReadAll(0);
        lead.AsSpan(10_000, 2500).Fill(double.NaN);
        var found = Simulator.Run(chain, Recording.FromSamples(lead, 500, "V", whole.Reference)).Metrics;
        Assert.Equal((55, 1), (found.Number("qrs.tp"), found.Number("qrs.f1")));
        Assert.Equal(60, found.Number("qrs.heart_rate_per_min")!.Value, 0.05);
    }

    private static Annotation[] Labels(double[] times) => [.. times.Select(time => new Annotation(time, 0, "N"))];
}
