using System.CommandLine;
using Nanowatt.Results;
using Nanowatt.Runs;

namespace Nanowatt.Cli.Commands;

internal sealed class RunCommand : Verb
{
    private readonly Argument<string> chainName;
    private readonly ChainFlags design;
    private readonly OutputFlags output;

    public RunCommand()
        : base("run", "Run recordings through a chain: power, data rate, waveform error, and the beats, apneas or breaths found.", "nanowatt run ecg-patch")
    {
        chainName = Command.Operand("CHAIN", ChainFlags.ChainHelp);
        design = new ChainFlags(Command);
        output = new OutputFlags(Command);
    }

    public override ExitCode Execute(ParseResult args, Terminal terminal)
    {
        var chain = design.Load(args, args.GetRequiredValue(chainName));
        output.Check(args, chain.Files);
        var options = new RunOptions { Seed = design.Seed(args), Ideal = design.Ideal(args), KeepsTraces = output.ReportPath(args) is not null };
        RunResult[] results = [Simulator.Run(chain, null, options)];
        output.Show(
            args,
            terminal,
            () => new Metrics().Set("chain", chain.Name).Set("recordings", results.Select(result => result.Metrics)).Set("total", RunResult.Total(results).Metrics),
            () => RunPage.Of(chain, results, options),
            results[0].Warnings,
            chain.Files);
        return ExitCode.Done;
    }
}
