using System.CommandLine;
using Nanowatt.Chains;
using Nanowatt.Formats;
using Nanowatt.Formats.Outputs;
using Nanowatt.Results;
using Nanowatt.Runs;
using Nanowatt.Signals;

namespace Nanowatt.Cli.Commands;

internal sealed class RunCommand : Verb
{
    private readonly Argument<string> chainName;
    private readonly RecordingFlags input;
    private readonly SignalOutputFlags export;
    private readonly ChainFlags design;
    private readonly ThreadsFlag threads;
    private readonly OutputFlags output;

    public RunCommand()
        : base(
            "run",
            "Run recordings through a chain: power, data rate, waveform error, and the beats, apneas or breaths found.",
            "nanowatt run ecg-patch",
            "nanowatt run ecg-patch mitdb/100.hea --set adc.bits=8 --report 100.html",
            "nanowatt run qrs mitdb --out 'beats/{name}.qrs' --json",
            "nanowatt run apnea-monitor night.edf --out scored.edf",
            "nanowatt run qrs lead.csv --rate 250 --unit mV"
        )
    {
        chainName = Command.Operand("CHAIN", ChainFlags.ChainHelp);
        input = new RecordingFlags(Command);
        export = new SignalOutputFlags(Command);
        design = new ChainFlags(Command);
        threads = new ThreadsFlag(Command);
        output = new OutputFlags(Command);
    }

    public override ExitCode Execute(ParseResult args, Terminal terminal)
    {
        var chain = design.Load(args, args.GetRequiredValue(chainName));
        var options = input.Options(args, new RunOptions { Seed = design.Seed(args), Ideal = design.Ideal(args) });
        int cores = threads.Count(args);
        string? tap = export.Tap(args, chain);
        List<string> warnings = [],
            files = [.. chain.Files];
        var opened = input.Open(args, cores, warnings, inputs: files) is { Length: > 0 } given
            ? given
            : [new Outcome<Recording>(Simulator.Generate(chain, options.Seed), null)];
        List<Recording> recordings = [.. opened.Select(outcome => outcome.Result).OfType<Recording>()];
        bool several = opened.Length > 1;
        var targets = export.Targets(args, recordings, several, files);
        files.AddRange(targets.SelectMany(target => target.Files));
        output.Check(args, files);

        int plotted = output.ReportPath(args) is null ? 0 : RunPage.MostPlotted;
        var outcomes = ProgressBar.Track(terminal, chain.Name, advance =>
            Batch.Try(recordings.Count, cores, index =>
                RunOne(
                    chain,
                    recordings[index],
                    options with
                    {
                        KeepsTraces = index < plotted,
                        Advance = share => advance(share / recordings.Count),
                    },
                    targets.ElementAtOrDefault(index),
                    tap
                )
            )
        );

        List<Done> done = [.. outcomes.Select(outcome => outcome.Result).OfType<Done>()];
        var results = done.ConvertAll(run => run.Result);
        List<string> written = [.. done.SelectMany(run => run.Written)];
        List<string> errors =
        [
            .. opened.Select(outcome => outcome.Error).OfType<string>(),
            .. outcomes
                .Select((outcome, index) => several ? outcome.ErrorIn(recordings[index].Name) : outcome.Error)
                .OfType<string>(),
        ];
        warnings.AddRange(
            done.SelectMany(run => run.Warnings.Select(warning => several ? $"{run.Result.File}: {warning}" : warning))
        );
        try
        {
            if (results.Count > 0)
            {
                output.Show(
                    args,
                    terminal,
                    () => Json(chain.Name, results, written, errors),
                    () => Noting(RunPage.Of(chain, results, options), written),
                    warnings,
                    files
                );
            }
            else
            {
                warnings.ForEach(terminal.Warn);
            }
        }
        finally
        {
            terminal.Out.Flush();
            errors.ForEach(terminal.Fail);
        }

        return errors.Count > 0 ? ExitCode.BadInput : ExitCode.Done;
    }

    private static Done RunOne(Chain chain, Recording recording, RunOptions options, OutputTarget? target, string? tap)
    {
        using var files = target is null ? null : new RunOutput(target, tap);
        var result = Simulator.Run(chain, recording, options with { Attach = files is null ? null : files.Attach });
        files?.Finish(result);
        List<string> written = [.. files?.Written ?? []],
            warnings = [.. result.Warnings, .. files?.Warnings ?? []];
        if (
            written.Count > 0
            && recording.Files.Count > 0
            && LabelFile.Find(recording.Name, null) is { } found
            && written.Find(path => Path.GetFullPath(path) == Path.GetFullPath(found)) is { } labels
        )
        {
            warnings.Add(
                $"later runs will take {labels} as this recording's labels, and score against it. Move or rename it unless that is meant."
            );
        }

        return new Done(result, written, warnings);
    }

    private static Page Noting(Page page, List<string> written) =>
        written.Count == 0
            ? page
            : page with
            {
                Sections =
                [
                    .. page.Sections,
                    new Section("")
                    {
                        Lines =
                        [
                            new Line(
                                "Wrote",
                                string.Join(", ", written.Take(3))
                                    + (written.Count > 3 ? Invariant($" and {written.Count - 3} more") : "")
                            ),
                        ],
                    },
                ],
            };

    private static Metrics Json(string chain, List<RunResult> results, List<string> written, List<string> errors) =>
        new Metrics()
            .Set("chain", chain)
            .Set("recordings", results.Select(result => result.Metrics))
            .Set("total", RunResult.Total(results).Metrics)
            .Set("written", written)
            .Set("errors", errors);

    private sealed record Done(RunResult Result, IReadOnlyList<string> Written, IReadOnlyList<string> Warnings);
}
