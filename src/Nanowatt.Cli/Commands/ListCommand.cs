using System.CommandLine;
using Nanowatt.Chains;
using Nanowatt.Formats.Chains;
using Nanowatt.Formats.Processes;
using Nanowatt.Results;

namespace Nanowatt.Cli.Commands;

internal sealed class ListCommand : Verb
{
    private readonly OutputFlags output;

    public ListCommand()
        : base("list", "List the presets, the block types and the processes.", "nanowatt list") =>
        output = new OutputFlags(Command, reports: false);

    public override ExitCode Execute(ParseResult args, Terminal terminal)
    {
        List<string[]> presets =
        [
            .. Presets
                .Names.Select(Presets.Load)
                .OrderBy(chain => chain.Kind, StringComparer.Ordinal)
                .Select(chain => new[] { chain.Name, chain.Kind, chain.Description }),
        ];
        List<string[]> types =
        [
            .. BlockType.All.Select(type =>
                new[] { type.Name, Spelling.Words(type.Role.ToString(), ' '), type.Summary }
            ),
        ];
        List<string[]> processes = [.. ProcessSheet.BuiltIn];
        var metrics = new Metrics()
            .Set("presets", presets.Select(Entry))
            .Set("types", types.Select(Entry))
            .Set("processes", processes.Select(Entry));
        Table[] tables =
        [
            new(["Preset", "Kind", "What it is"], presets),
            new(["Block type", "Kind", "What it is"], types),
            new(["Process", "Kind", "What it is"], processes),
        ];
        var page = new Page("") { Sections = [new Section("") { Tables = tables }] };
        output.Show(args, terminal, () => metrics, () => page, [], []);
        return ExitCode.Done;
    }

    private static Metrics Entry(string[] row) =>
        new Metrics().Set("name", row[0]).Set("kind", row[1]).Set("description", row[2]);
}
