using Nanowatt.Chains;
using Nanowatt.Results;
using Nanowatt.Signals;

namespace Nanowatt.Runs;

/// <summary>The plots of a run's input against its output.</summary>
internal sealed class WaveformPlots
{
    private const int DetailSamples = 4000;

    private readonly WaveformTrace input;
    private readonly WaveformTrace? output;
    private readonly double detailEnd;
    private readonly bool isLong;

    /// <summary>Taps a run that has not started yet.</summary>
    public WaveformPlots(ChainRun run)
    {
        detailEnd = run.Source.TimeOf(DetailSamples);
        isLong = run.Context.Duration * run.Source.Rate > 2 * DetailSamples;
        input = new WaveformTrace(run.Source, detailEnd);
        run.Tap(Chain.SourceName, input);
        if (run.OutputBlock != Chain.SourceName)
        {
            output = new WaveformTrace(run.InfoOf(run.OutputBlock), detailEnd);
            run.Tap(run.OutputBlock, output);
        }
    }

    public IEnumerable<Plot> Plots(IReadOnlyList<Annotation> events)
    {
        // A detector labels its beats with the WFDB mnemonic, which means little in a plot.
        events = [.. events.Select(found => found.Label == "N" ? found with { Label = "beat" } : found)];
        var time = new Axis("Time", "s");
        var level = new Axis(input.Info.Channels[0], input.Info.Unit);
        bool together = output is { Info.TracksSource: true };
        string title = together ? "Input against output" : "Input";
        Series[] Curves(Func<WaveformTrace, PeakTrace> part) =>
            together
                ?
                [
                    part(input).ToSeries("input", SeriesStyle.Underlay),
                    part(output!).ToSeries("output, referred to the input"),
                ]
                : [part(input).ToSeries("input")];

        if (isLong)
        {
            yield return new Plot(
                $"{title}, first {Quantity.Duration(detailEnd - input.Info.Start)}",
                time,
                level,
                Curves(trace => trace.Detail)
            )
            {
                Events = [.. events.Where(found => found.Time <= detailEnd)],
            };
        }

        yield return new Plot(isLong ? $"{title}, whole run" : title, time, level, Curves(trace => trace.Whole))
        {
            Events = events,
        };
        if (output is not null && !together)
        {
            yield return new Plot(
                "Output",
                time,
                new Axis("Output", output.Info.Unit),
                [output.Whole.ToSeries("output")]
            );
        }
    }
}
