using System.CommandLine;
using Nanowatt.Results;
using Nanowatt.Runs;
using Nanowatt.Signals;

namespace Nanowatt.Cli.Commands;

internal sealed class RunCommand : Verb
{
    private readonly Argument<string> chainName;
    private readonly RecordingFlags input;
    private readonly ChainFlags design;
    private readonly ThreadsFlag threads;
    private readonly OutputFlags output;

    public RunCommand()
        : base(
            "run",
            "Run recordings through a chain: power, data rate, waveform error, and the beats, apneas or breaths found.",
            "nanowatt run ecg-patch",
            "nanowatt run ecg-patch mitdb/100.hea --set adc.bits=8 --report 100.html",
            "nanowatt run qrs mitdb --json",
            "nanowatt run qrs lead.csv --rate 250 --unit mV")
    {
        chainName = Command.Operand("CHAIN", ChainFlags.ChainHelp);
        input = new RecordingFlags(Command);
        design = new ChainFlags(Command);
        threads = new ThreadsFlag(Command);
        output = new OutputFlags(Command);
    }

    public override ExitCode Execute(ParseResult args, Terminal terminal)
    {
        var chain = design.Load(args, args.GetRequiredValue(chainName));
        var options = input.Options(args, new RunOptions { Seed = design.Seed(args), Ideal = design.Ideal(args) });
        int cores = threads.Count(args);
        List<string> warnings = [];
        var opened = input.Open(args, cores, warnings) is { Length: > 0 } given ? given : [new Outcome<Recording>(Simulator.Generate(chain, options.Seed), null)];
        List<Recording> recordings = [.. opened.Select(outcome => outcome.Result).OfType<Recording>()];
        List<string> files = [.. chain.Files, .. input.Paths(args), .. recordings.SelectMany(recording => recording.Files)];
        output.Check(args, files);

        int plotted = output.ReportPath(args) is null ? 0 : RunPage.MostPlotted;
        var outcomes = ProgressBar.Track(terminal, chain.Name, advance => Batch.Try(recordings.Count, cores, index =>
            Simulator.Run(chain, recordings[index], options with { KeepsTraces = index < plotted, Advance = share => advance(share / recordings.Count) })));

        bool several = opened.Length > 1;
        List<RunResult> results = [.. outcomes.Select(outcome => outcome.Result).OfType<RunResult>()];
        List<string> errors =
        [
            .. opened.Select(outcome => outcome.Error).OfType<string>(),
            .. outcomes.Select((outcome, index) => several ? Named(recordings[index].Name, outcome.Error) : outcome.Error).OfType<string>(),
        ];
        warnings.AddRange(results.SelectMany(result => result.Warnings.Select(warning => several ? $"{result.File}: {warning}" : warning)));
        try
        {
            if (results.Count > 0)
            {
                output.Show(args, terminal, () => Json(chain.Name, results, errors), () => RunPage.Of(chain, results, options), warnings, files);
            }
        }
        finally
        {
            terminal.Out.Flush();
            errors.ForEach(terminal.Fail);
        }

        return errors.Count > 0 ? ExitCode.BadInput : ExitCode.Done;
    }

    private static string? Named(string file, string? error) => error is null || error.StartsWith(file, StringComparison.Ordinal) ? error : $"{file}: {error}";

    private static Metrics Json(string chain, List<RunResult> results, List<string> errors) =>
        new Metrics().Set("chain", chain).Set("recordings", results.Select(result => result.Metrics)).Set("total", RunResult.Total(results).Metrics).Set("errors", errors);
}
