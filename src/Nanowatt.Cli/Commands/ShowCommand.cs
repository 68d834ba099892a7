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
            output.Show(
                args,
                terminal,
                () => BlockReference.Metrics(type),
                () => new Page("") { Sections = [BlockReference.Section(type)] },
                [],
                []
            );
            return ExitCode.Done;
        }

        if (args.GetValue(typeOnly) || (preset is null && !File.Exists(typed)))
        {
            var names = BlockType
                .All.Select(known => known.Name)
                .Concat(args.GetValue(typeOnly) ? [] : Presets.Names)
                .Distinct();
            throw new NanowattException(
                $"there is no {(args.GetValue(typeOnly) ? "block type" : "preset, block type or file")} '{typed}'. {Spelling.Suggest(typed, names)}"
            );
        }

        var chain = ChainFile.Load(typed);
        string text = preset is null || args.GetValue(full) ? ChainFile.ToText(chain) : Presets.Text(preset);
        string hint = type is null ? "" : $"\n# Every parameter of the type: nanowatt show {type.Name} --type";
        output.Show(
            args,
            terminal,
            () =>
                new Metrics()
                    .Set("name", chain.Name)
                    .Set("chain_file", text)
                    .Set(
                        "settings",
                        chain.Settings().Aggregate(new Metrics(), (all, setting) => all.Set(setting.Key, setting.Value))
                    ),
            () => new Page("") { Sections = [new("") { Lines = [new("", (text + hint).TrimEnd())] }] },
            [],
            []
        );
        return ExitCode.Done;
    }
}
