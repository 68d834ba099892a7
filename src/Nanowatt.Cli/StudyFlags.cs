using System.CommandLine;
using Nanowatt.Runs;
using Nanowatt.Studies;

namespace Nanowatt.Cli;

/// <summary>The operands and flags that `sweep` and `optimize` share.</summary>
internal sealed class StudyFlags(Command command, string varyHelp, int usualDies, string yieldHelp)
{
    private readonly Argument<string> chainName = command.Operand("CHAIN", ChainFlags.ChainHelp);
    private readonly Option<string[]> vary = command.Values("--vary", "KEY=VALUES", varyHelp);
    private readonly Option<string> dies = command.Value(
        "--dies",
        "N",
        $"Dies at each point, with seeds from --seed up. Default {usualDies}."
    );
    private readonly Option<string[]> measure = command.Values(
        "--measure",
        "KEY,...",
        "The figures to collect, named as in the JSON of `test` or `run`: sndr_db,power.total_w."
    );
    private readonly Option<string[]> require = command.Values(
        "--require",
        "\"KEY>=LIMIT\"",
        "What a die must meet to pass; repeat for more."
    );
    private readonly Option<string> yield = command.Value("--yield", "SHARE", yieldHelp);
    private readonly Option<bool> generated = command.Switch(
        "--generated",
        "With no recordings, run the chain's generated signal, even where the bench gives the figures."
    );
    private readonly ChainFlags design = new(command);
    private readonly RecordingFlags recordings = new(command);
    private readonly BenchFlags bench = new(command);
    private readonly ThreadsFlag threads = new(command);

    /// <summary>The study. One bad recording stops it, since its figures are totals over all of them.</summary>
    public Study Read(ParseResult args, List<string> warnings)
    {
        var chain = design.Load(args, args.GetRequiredValue(chainName));
        var opened = recordings.OpenAll(args, threads.Count(args));
        warnings.AddRange(opened.Warnings);
        int defaultDies = design.Ideal(args) ? 1 : usualDies;
        var study = new Study(chain)
        {
            Vary = args.GetValue(vary) ?? [],
            Pinned = [.. design.Settings(args).Select(setting => setting.Key)],
            Measure = args.GetValue(measure) ?? [],
            Require = args.GetValue(require) ?? [],
            Dies = (int)(args.Whole(dies, 1, 100_000_000) ?? defaultDies),
            Seed = design.Seed(args),
            Ideal = design.Ideal(args),
            Yield = args.Number(yield, "", 0.01, 1),
            Recordings = opened.Errors is [var error, ..] ? throw new NanowattException(error) : opened.Recordings,
            Run = recordings.Options(args, new RunOptions()),
            Bench = bench.Options(args),
            Threads = threads.Count(args),
            Generated = args.GetValue(generated),
        };
        if (study.Yield is not null && study.Require.Count == 0)
        {
            throw new NanowattException(yield.Name, "it is the share of dies that meet every --require. Add one.");
        }

        return study;
    }
}
