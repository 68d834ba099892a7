using System.CommandLine;
using Nanowatt.Formats.Figures;
using Nanowatt.Results;
using Nanowatt.Figures;

namespace Nanowatt.Cli.Commands;

internal sealed class ReproduceCommand : Verb
{
    private readonly Argument<string[]> presets;
    private readonly Option<string> dies;
    private readonly Option<bool> markdown;
    private readonly ThreadsFlag threads;
    private readonly OutputFlags output;

    public ReproduceCommand()
        : base(
            "reproduce",
            "Compute each published figure with the model, and set the two side by side. Exits with 1 if any is missed.",
            "nanowatt reproduce sar-8b",
            "nanowatt reproduce --markdown"
        )
    {
        presets = Command.Operands("PRESET", "The presets whose figures to compute. Default: all.");
        dies = Command.Value("--dies", "N", "At most this many dies for each figure, for a quick look.");
        markdown = Command.Switch("--markdown", "Print the tables as Markdown.");
        threads = new ThreadsFlag(Command);
        output = new OutputFlags(Command);
    }

    public override ExitCode Execute(ParseResult args, Terminal terminal)
    {
        if (args.GetValue(markdown) && (output.WantsJson(args) || output.ReportPath(args) is not null))
        {
            throw new NanowattException("--markdown", "it cannot go with --json or --report. Give one of them.");
        }

        output.Check(args, []);
        List<PublishedFigure> figures =
        [
            .. (args.GetValue(presets) is [_, ..] named ? named.Distinct() : FigureFile.Names).SelectMany(
                FigureFile.Load
            ),
        ];
        (int count, int? mostDies) = (threads.Count(args), (int?)args.Whole(dies, 1, 1_000_000));
        var results = ProgressBar.Track(terminal, "Reproducing", advance =>
            Reproduction.Run(figures, count, mostDies, advance)
        );
        var warnings = mostDies is null ? ReproductionPage.Warnings(results) : [];
        if (args.GetValue(markdown))
        {
            warnings.ForEach(terminal.Warn);
            terminal.Out.Write(ReproductionPage.Markdown(results));
        }
        else
        {
            output.Show(
                args,
                terminal,
                () => new Metrics().Set("figures", results.Select(result => result.Metrics)),
                () => ReproductionPage.Of(results),
                warnings,
                []
            );
        }

        return results.TrueForAll(result => result.Agrees) ? ExitCode.Done : ExitCode.Missed;
    }
}
