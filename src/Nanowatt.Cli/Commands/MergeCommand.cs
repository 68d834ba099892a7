using System.CommandLine;
using Nanowatt.Formats.Sweeps;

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
        string[] operands = args.GetRequiredValue(shards);
        string[] paths = [.. operands.SelectMany(FilesOf)];
        string? target = args.GetValue(file);
        string[] files = [.. paths, target ?? ""];
        output.Check(args, files);
        if (paths.Length == 0)
        {
            throw new NanowattException(operands[0], "the folder holds no finished shard. Run the shards first.");
        }

        var result = SavedSweep.Merge(paths, target);
        output.Show(args, terminal, () => result.Metrics, () => result.Page, result.Warnings, files);
        return result.MissesRequirements ? ExitCode.Missed : ExitCode.Done;
    }

    private static string[] FilesOf(string operand) =>
        Directory.Exists(operand) ? [.. Directory.GetFiles(operand, "*.csv").Order(StringComparer.Ordinal)] : [operand];
}
