using System.CommandLine;
using Nanowatt.Formats.Exports;

namespace Nanowatt.Cli.Commands;

internal sealed class ExportCommand : Verb
{
    private readonly Argument<string> chainName;
    private readonly Option<string> target;
    private readonly Option<string> block;
    private readonly Option<string> models;
    private readonly Option<string> conversions;
    private readonly ChainFlags design;
    private readonly OutputFlags output;

    public ExportCommand()
        : base(
            "export",
            "Hand a design on, as a transistor netlist, a SystemVerilog model or a specification.",
            "nanowatt export sar --process sky130 --models pdk/sky130 --out sar.cir",
            "nanowatt export sar-8b --seed 7 --out adc.sv",
            "nanowatt export ecg-patch --out patch.md"
        )
    {
        chainName = Command.Operand("CHAIN", ChainFlags.ChainHelp);
        target = Command.Value(
            "--out",
            "FILE",
            "A .cir netlist for ngspice, a .sv model with its bench, or a .md specification."
        );
        block = Command.Value("--block", "NAME", "The block to export. Default: the converter, or else the front end.");
        models = Command.Value("--models", "DIR", "The folder of the model cards, for a netlist.");
        conversions = Command.Value("--conversions", "N", "How many conversions a converter's bench makes.");
        design = new ChainFlags(Command);
        output = new OutputFlags(Command, reports: false);
    }

    public override ExitCode Execute(ParseResult args, Terminal terminal)
    {
        var chain = design.Load(args, args.GetRequiredValue(chainName));
        string path = args.GetValue(target)
            ?? throw new NanowattException("name the file with --out: x.cir, x.sv or x.md.");
        if (design.Ideal(args))
        {
            throw new NanowattException(
                "--ideal",
                "an export is of a real die. Leave it out, or --set the errors to 0."
            );
        }

        var options = new ExportOptions
        {
            Seed = design.Seed(args),
            Block = args.GetValue(block),
            Models = args.GetValue(models),
            Conversions = (int?)args.Whole(conversions, 1, 65_536),
        };
        var export = Export.Write(chain, path, options);
        output.Show(args, terminal, () => export.Metrics, () => export.Page, export.Warnings, []);
        return ExitCode.Done;
    }
}
