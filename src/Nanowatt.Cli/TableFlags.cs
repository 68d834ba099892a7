using System.CommandLine;
using Nanowatt.Formats;
using Nanowatt.Formats.Tables;

namespace Nanowatt.Cli;

/// <summary>The flags that say what a table of samples leaves open: --rate and --decimal.</summary>
internal sealed class TableFlags(Command command)
{
    private readonly Option<string> rate = command.Value(
        "--rate",
        "HZ",
        "The sample rate of a table, in place of a time column."
    );
    private readonly Option<string> mark = command.Value(
        "--decimal",
        "point|comma",
        "The decimal mark, where a table's numbers (1,234) do not settle it."
    );

    public RecordingFileOptions Options(ParseResult args) =>
        new() { Rate = args.Number(rate, "Hz", 1e-6, 1e12), DecimalMark = args.Choice<DecimalMark>(mark) };
}
