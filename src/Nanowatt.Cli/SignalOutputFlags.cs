using System.CommandLine;
using Nanowatt.Chains;
using Nanowatt.Formats.Files;
using Nanowatt.Formats.Outputs;
using Nanowatt.Signals;

namespace Nanowatt.Cli;

/// <summary>The flags that write a run's signal and events to files: --out and --tap.</summary>
internal sealed class SignalOutputFlags(Command command)
{
    private readonly Option<string> path = command.Value(
        "--out",
        "FILE",
        "Write the chip's output as .csv, .hea (WFDB), .edf or .bdf, or its events alone as .qrs or .events.csv. {name} stands for each recording's name."
    );

    private readonly Option<string> tap = command.Value(
        "--tap",
        "BLOCK",
        "The block whose signal --out writes, or source. Default: the chip's output."
    );

    /// <summary>The block of --tap; null for the chip's output.</summary>
    public string? Tap(ParseResult args, Chain chain) =>
        args.GetValue(tap) is not { } block ? null
        : args.GetValue(path) is not { } pattern
        || OutputTarget.Of(pattern, "name").Kind is OutputKind.EventTable or OutputKind.Annotations
            ? throw new NanowattException(
                tap.Name,
                "it chooses the signal that --out writes. Give --out a .csv, .hea, .edf or .bdf file."
            )
        : NanowattException.At(tap.Name, () => chain.IndexOf(block)) is >= 0 and var index ? chain.Blocks[index].Name
        : Chain.SourceName;

    /// <summary>Where each recording's output goes; empty without --out. None may replace one of <paramref name="inputs"/>, or another.</summary>
    public List<OutputTarget> Targets(
        ParseResult args,
        IReadOnlyList<Recording> recordings,
        bool several,
        IEnumerable<string> inputs
    )
    {
        if (args.GetValue(path) is not { } pattern)
        {
            return [];
        }

        if (several && !pattern.Contains(OutputTarget.Placeholder, StringComparison.Ordinal))
        {
            throw new NanowattException(
                path.Name,
                $"several recordings need a file each. Put {OutputTarget.Placeholder} in the name, as --out 'results/{OutputTarget.Placeholder}.csv'."
            );
        }

        List<OutputTarget> targets =
        [
            .. recordings.Select(recording =>
                OutputTarget.Of(
                    pattern,
                    recording.Files.Count > 0 ? Path.GetFileNameWithoutExtension(recording.Name) : "generated"
                )
            ),
        ];
        OutputFile.CheckAll(targets.SelectMany(target => target.Files), inputs);
        return targets;
    }
}
