using System.CommandLine;
using Nanowatt.Formats.Files;
using Nanowatt.Formats.Sweeps;
using Nanowatt.Studies.Sweeps;

namespace Nanowatt.Cli.Commands;

internal sealed class MergeCommand : Verb
{
    private readonly Argument<string[]> shards;
    private readonly Option<string> file;
    private readonly OutputFlags output;

    public MergeCommand()
        : base(
            "merge",
            "Join the shards of a sweep, or sum up a saved one.",
            "nanowatt merge part1.csv part2.csv part3.csv --out all.csv",
            "nanowatt merge all.csv --report sweep.html"
        )
    {
        shards = Command.Operands(
            "FILE",
            "The files that `sweep --shard I/N --out FILE` wrote, or a folder of them.",
            required: true
        );
        file = Command.Value("--out", "FILE.csv", "Write the joined rows.");
        output = new OutputFlags(Command);
    }

    public override ExitCode Execute(ParseResult args, Terminal terminal)
    {
        List<string> paths =
        [
            .. args.GetRequiredValue(shards)
                .SelectMany(path =>
                    Directory.Exists(path)
                        ? Directory.GetFiles(path, "*.csv").Order(StringComparer.Ordinal).ToArray()
                        : [path]
                ),
        ];
        string? target = args.GetValue(file);
        output.Check(args, [.. paths, target ?? ""]);
        if (target is not null)
        {
            OutputFile.Check(target, paths, ".csv");
        }

        var (_, header, result) =
            paths.Count > 0
                ? SweepMerge.Join([.. paths.Select(SweepFile.Read)])
                : throw new NanowattException(
                    args.GetRequiredValue(shards)[0],
                    "the folder holds no finished shard. Run the shards first."
                );
        if (target is not null)
        {
            SweepFile.Write(target, header, result, paths);
        }

        output.Show(
            args,
            terminal,
            () => result.Metrics,
            () => SweepPage.Of(result, []),
            result.Warnings,
            [.. paths, target ?? ""]
        );
        return result.Misses ? ExitCode.Missed : ExitCode.Done;
    }
}
