using System.CommandLine;
using Nanowatt.Chains;
using Nanowatt.Formats.Chains;
using Nanowatt.Results;

namespace Nanowatt.Cli.Commands;

internal sealed class ShowCommand : Verb
{
    private readonly Argument<string> name;
    private readonly Option<bool> typeOnly;
    private readonly Option<bool> full;
    private readonly OutputFlags output;

    public ShowCommand()
        : base(
            "show",
            "Print a preset as a chain file to edit, or a block type's parameters.",
            "nanowatt show ecg-patch > my-patch.toml",
            "nanowatt show sar --type",
            "nanowatt show ecg-patch --full"
        )
    {
        name = Command.Operand("NAME", "A preset, a block type or a chain file.");
        typeOnly = Command.Switch("--type", "Show the block type, where a preset has the same name.");
        full = Command.Switch("--full", "Write out every parameter, those from `use` and the defaults too.");
        output = new OutputFlags(Command, reports: false);
    }

    public override ExitCode Execute(ParseResult args, Terminal terminal)
    {
        string typed = args.GetRequiredValue(name);
        string? preset = Presets.Find(typed);
        var type = BlockType.All.FirstOrDefault(known => known.Name.Equals(typed, StringComparison.OrdinalIgnoreCase));
        if (type is not null && (preset is null || args.GetValue(typeOnly)))
        {
            output.Show(args, terminal, () => type.Metrics, () => type.Page, [], []);
            return ExitCode.Done;
        }

        var types = BlockType.All.Select(known => known.Name);
        if (args.GetValue(typeOnly))
        {
            throw new NanowattException(
                $"there is no block type '{typed}'. {Spelling.Suggest(typed, types.Distinct())}"
            );
        }

        if (preset is null && !File.Exists(typed))
        {
            string suggestion = Spelling.Suggest(typed, types.Union(Presets.Names));
            throw new NanowattException($"there is no preset, block type or file '{typed}'. {suggestion}");
        }

        var chain = ChainFile.Load(typed);
        string text = preset is null || args.GetValue(full) ? ChainFile.ToText(chain) : Presets.Text(preset);
        string hint = type is null ? "" : $"\n# Every parameter of the type: nanowatt show {type.Name} --type";
        var printed = new Line("", (text + Drawing(chain) + hint).TrimEnd());
        var page = new Page("") { Sections = [new Section("") { Lines = [printed] }] };
        output.Show(args, terminal, () => Json(chain, text), () => page, [], []);
        return ExitCode.Done;
    }

    // As comments, so that the output is still a chain file.
    private static string Drawing(Chain chain) =>
        string.Concat(WiringDiagram.Text(chain.Connections).Select(row => $"\n# {row}")) + "\n";

    private static Metrics Json(Chain chain, string text)
    {
        var settings = new Metrics();
        foreach (var (key, value) in chain.Settings())
        {
            settings.Set(key, value);
        }

        var connections = chain.Connections.Select(wire =>
            new Metrics().Set("from", wire.From).Set("to", wire.To).Set("carries", wire.Carries)
        );
        return new Metrics()
            .Set("name", chain.Name)
            .Set("chain_file", text)
            .Set("settings", settings)
            .Set("connections", connections);
    }
}
