using Nanowatt.Chains;
using Nanowatt.Signals;

namespace Nanowatt.Runs;

/// <summary>Runs recordings through chains.</summary>
public static class Simulator
{
    /// <summary>Streams a recording through one die of a chain. With no recording, the chain's source generates a signal with known truth.</summary>
    /// <exception cref="NanowattException">The recording, the options and the chain do not fit together.</exception>
    public static RunResult Run(Chain chain, Recording? recording = null, RunOptions? options = null)
    {
        options ??= new RunOptions();
        recording ??= Generate(chain, options.Seed);
        List<string> warnings = [.. recording.Warnings];
        using var feed = new RecordingFeed(recording, chain.Source, options, warnings);
        var context = new RunContext
        {
            Seed = options.Seed,
            Ideal = options.Ideal,
            Start = feed.Info.Start,
            Duration = feed.Duration,
            Recording = recording,
            Lead = feed.Lead,
            KeepsTraces = options.KeepsTraces,
            Wanted = options.Wanted,
        };
        warnings.ForEach(context.Warn);
        var run = new ChainRun(chain, feed.Info, context);
        var fidelity = MeterFidelity(run);
        var waveforms = options.KeepsTraces ? new WaveformPlots(run) : null;
        options.Attach?.Invoke(run);

        Chunk piece;
        do
        {
            piece = feed.Next(options.ChunkLength ?? run.ChunkLength, context);
            run.Push(piece);
            options.Advance?.Invoke((double)piece.Length / feed.Length);
        } while (!piece.IsLast);

        var findings = run.Findings();
        if (fidelity is not null)
        {
            findings.Insert(findings.Count(finding => finding is PowerFinding or DataFinding), fidelity.Finding);
        }

        return new RunResult(
            recording.Name,
            string.Join(", ", feed.Info.Channels),
            feed.Duration,
            findings,
            context.Warnings
        )
        {
            Waveforms = waveforms,
            IsGenerated = recording is GeneratedRecording,
        };
    }

    /// <summary>The signal that a chain runs on when it is given no recording, with its truth as the reference.</summary>
    public static Recording Generate(Chain chain, long seed = 1) =>
        chain.Source.Conflict() is { } conflict
            ? throw new NanowattException(Chain.SourceName, conflict)
            : chain.Source.Generate(
                new NoiseStream((ulong)seed).Fork(Chain.SourceName),
                chain.Blocks.Select(block => block.Parameters.Bench).FirstOrDefault(setup => setup is not null)
            );

    private static FidelityMeter? MeterFidelity(ChainRun run)
    {
        var output = run.InfoOf(run.OutputBlock);
        if (
            run.OutputBlock == Chain.SourceName
            || output is not { TracksSource: true, Timing: Timing.Uniform }
            || !run.Context.Wants(FidelityFinding.JsonKey)
        )
        {
            return null;
        }

        var meter = new FidelityMeter(run.Source, output, run.Context.Gaps);
        run.Tap(Chain.SourceName, meter.SourceSink);
        run.Tap(run.OutputBlock, meter);
        return meter;
    }
}
