using System.CommandLine;
using Nanowatt.Chains;
using Nanowatt.Formats.Chains;
using Nanowatt.Runs;
using Nanowatt.Signals;

namespace Nanowatt.Cli.Commands;

internal sealed class CompareCommand : Verb
{
    private readonly Argument<string[]> chainNames;
    private readonly Option<string[]> on;
    private readonly RecordingFlags input;
    private readonly ChainFlags design;
    private readonly ThreadsFlag threads;
    private readonly OutputFlags output;

    public CompareCommand()
        : base(
            "compare",
            "Set chains side by side on the same input: power, data rate, waveform error, the clinical result, and what each saves against the first.",
            "nanowatt compare ecg-patch ecg-level-crossing",
            "nanowatt compare ecg-patch my-patch.toml --on mitdb --report compare.html"
        )
    {
        chainNames = Command.Operands(
            "CHAIN",
            "Two or more presets or chain files. A --set changes each that has its key.",
            required: true
        );
        on = Command.Values(
            "--on",
            "RECORDING...",
            "Files or folders of recordings. With none, all chains get the signal that the first one generates."
        );
        on.AllowMultipleArgumentsPerToken = true;
        input = new RecordingFlags(Command, operands: false);
        design = new ChainFlags(Command);
        threads = new ThreadsFlag(Command);
        output = new OutputFlags(Command);
    }

    public override ExitCode Execute(ParseResult args, Terminal terminal)
    {
        string[] typed = args.GetRequiredValue(chainNames),
            paths = args.GetValue(on) ?? [];
        var chains = Load(args, typed);
        string[] names =
        [
            .. chains.Select(
                (chain, index) => chains.Count(other => other.Name == chain.Name) == 1 ? chain.Name : typed[index]
            ),
        ];
        var options = input.Options(args, new RunOptions { Seed = design.Seed(args), Ideal = design.Ideal(args) });
        int cores = threads.Count(args);
        List<string> warnings = [],
            files = [.. chains.SelectMany(chain => chain.Files)];
        var opened = input.Open(args, cores, warnings, paths, files) is { Length: > 0 } given
            ? given
            : [new Outcome<Recording>(Simulator.Generate(chains[0], options.Seed), null)];
        List<Recording> recordings = [.. opened.Select(outcome => outcome.Result).OfType<Recording>()];
        output.Check(args, files);

        int jobs = chains.Length * recordings.Count;
        options = options with { KeepsTraces = recordings.Count == 1 && output.ReportPath(args) is not null };
        var outcomes = ProgressBar.Track(terminal, "compare", advance =>
            Batch.Try(jobs, cores, job =>
                Simulator.Run(
                    chains[job % chains.Length],
                    recordings[job / chains.Length],
                    options with
                    {
                        Advance = share => advance(share / jobs),
                    }
                )
            )
        );

        // A recording that one chain cannot take is left out for all, so that the totals are of the same input.
        List<string> errors = [.. opened.Select(outcome => outcome.Error).OfType<string>()];
        errors.AddRange(
            outcomes
                .Select(
                    (outcome, job) =>
                        outcome.Error is null
                            ? null
                            : $"{names[job % chains.Length]} on {outcome.ErrorIn(recordings[job / chains.Length].Name)}"
                )
                .OfType<string>()
        );
        List<RunResult[]> rows =
        [
            .. outcomes
                .Chunk(chains.Length)
                .Select(row => row.Select(outcome => outcome.Result).OfType<RunResult>().ToArray())
                .Where(row => row.Length == chains.Length),
        ];
        warnings.AddRange(rows.SelectMany(row => Warnings(row, names, recordings.Count > 1 ? $"{row[0].File}: " : "")));
        try
        {
            if (rows.Count > 0)
            {
                var comparison = new Comparison(
                    [
                        .. chains.Select(
                            (chain, index) => new Contender(names[index], chain, [.. rows.Select(row => row[index])])
                        ),
                    ],
                    options
                );
                output.Show(
                    args,
                    terminal,
                    () => comparison.Metrics().Set("errors", errors),
                    comparison.Page,
                    warnings,
                    files
                );
            }
        }
        finally
        {
            terminal.Out.Flush();
            errors.ForEach(terminal.Fail);
        }

        return errors.Count > 0 ? ExitCode.BadInput : ExitCode.Done;
    }

    // What all chains say of a recording is said once.
    private static IEnumerable<string> Warnings(RunResult[] row, string[] names, string place)
    {
        var own = row.SelectMany(
                (result, index) =>
                    result.Warnings.Select(warning =>
                        Array.TrueForAll(row, other => other.Warnings.Contains(warning))
                            ? place + warning
                            : $"{place}{names[index]}: {warning}"
                    )
            )
            .Distinct();
        return Array.TrueForAll(row, result => result.Channel == row[0].Channel)
            ? own
            : own.Append(
                $"{place}the chains took different channels ({string.Join("; ", row.Select(result => result.Channel))}). Give them the same with --channel."
            );
    }

    private static string? Lack(Chain chain, string key)
    {
        try
        {
            chain.Locate(key);
            return null;
        }
        catch (NanowattException error)
        {
            return error.Message;
        }
    }

    private Chain[] Load(ParseResult args, string[] typed)
    {
        if (typed.Length < 2)
        {
            throw new NanowattException(
                "`compare` needs two or more chains, before any --on. For one chain, use `nanowatt run`."
            );
        }

        Chain[] chains = [.. typed.Select(ChainFile.Load)];
        foreach (var (key, value) in design.Settings(args))
        {
            chains = Array.Exists(chains, chain => Lack(chain, key) is null)
                ?
                [
                    .. chains.Select(chain =>
                        Lack(chain, key) is null
                            ? NanowattException.At($"--set {key} in '{chain.Name}'", () => chain.With(key, value))
                            : chain
                    ),
                ]
                : throw new NanowattException(
                    $"--set {key}",
                    $"no chain has this key. In '{chains[0].Name}': {Lack(chains[0], key)}"
                );
        }

        return chains;
    }
}
