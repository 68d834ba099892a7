using System.CommandLine;
using Nanowatt.Formats.Files;
using Nanowatt.Formats.Processes;
using Nanowatt.Results;

namespace Nanowatt.Cli.Commands;

internal sealed class CharacterizeCommand : Verb
{
    private readonly Argument<string> source;
    private readonly Option<string> models;
    private readonly Option<string> target;
    private readonly Option<string> ngspice;
    private readonly Option<bool> describe;
    private readonly ThreadsFlag threads;
    private readonly OutputFlags output;

    public CharacterizeCommand()
        : base(
            "characterize",
            "Measure a process file from transistor model cards, with ngspice.",
            "nanowatt characterize sky130 --models pdk/sky130",
            "nanowatt characterize gf180 --describe > my-process.toml",
            "nanowatt characterize my-process.toml --models cards --out my-process.json"
        )
    {
        source = Command.Operand("DESCRIPTION", "A TOML file that describes the cards, or sky130 or gf180.");
        models = Command.Value("--models", "DIR", "The folder of the model cards.");
        target = Command.Value("--out", "FILE.json", "The process file. Default: the process's name with .json.");
        ngspice = Command.Value("--ngspice", "PROGRAM", "The simulator. Default: ngspice on PATH.");
        describe = Command.Switch("--describe", "Only check the description, and print it to edit.");
        threads = new ThreadsFlag(Command);
        output = new OutputFlags(Command, reports: false);
    }

    public override ExitCode Execute(ParseResult args, Terminal terminal)
    {
        string typed = args.GetRequiredValue(source);
        var description = ProcessDescription.Load(typed);
        if (args.GetValue(describe))
        {
            var text = new Page("") { Sections = [new Section("") { Lines = [new("", description.Text.TrimEnd())] }] };
            var json = new Metrics().Set("name", description.Name).Set("description", description.Text);
            output.Show(args, terminal, () => json, () => text, [], []);
            return ExitCode.Done;
        }

        string folder = args.GetValue(models)
            ?? throw new NanowattException("give the folder of the model cards with --models.");
        string path = args.GetValue(target) ?? description.Name + ".json";
        if (!path.EndsWith(".json", StringComparison.OrdinalIgnoreCase))
        {
            throw new NanowattException("--out", $"'{path}' would not be taken for a process file. End it in .json.");
        }

        string[] inputs = [typed, .. description.CardFiles(folder)];
        OutputFile.Check(path, inputs);
        var options = new CharacterizeOptions { Threads = threads.Count(args) };
        options = options with { Ngspice = args.GetValue(ngspice) ?? options.Ngspice };
        string tables = ProgressBar.Track(terminal, description.Name, advance =>
            description.Characterize(folder, options with { Advance = advance })
        );
        OutputFile.WriteText(path, tables, inputs);

        var sheet = ProcessSheet.Of(path);
        var written = new Section("") { Lines = [new Line("Wrote", path)] };
        var page = sheet.Page with { Sections = [.. sheet.Page.Sections, written] };
        output.Show(
            args,
            terminal,
            () => new Metrics().Set("file", path).Include(sheet.Metrics),
            () => page,
            sheet.Warnings,
            []
        );
        return ExitCode.Done;
    }
}
