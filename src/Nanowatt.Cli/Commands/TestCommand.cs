using System.CommandLine;
using Nanowatt.Benches;
using Nanowatt.Chains;
using Nanowatt.Formats.Chains;
using Nanowatt.Formats.Files;
using Nanowatt.Measurements;
using Nanowatt.Results;

namespace Nanowatt.Cli.Commands;

internal sealed class TestCommand : Verb
{
    private readonly Argument<string> chainName;
    private readonly ChainFlags design;
    private readonly BenchFlags bench;
    private readonly Option<string> codes;
    private readonly Option<string> model;
    private readonly OutputFlags output;

    public TestCommand()
        : base(
            "test",
            "Put a converter or a front end on the virtual bench, and print its datasheet.",
            "nanowatt test sar",
            "nanowatt test sar-8b --tone 1k --amplitude -1 --samples 16384 --report sar-8b.html",
            "nanowatt test sar --stimulus two-tone --out codes.csv",
            "nanowatt test afe-8ch --set afe.gain=53dB"
        )
    {
        chainName = Command.Operand("CHAIN", ChainFlags.ChainHelp);
        bench = new BenchFlags(Command);
        design = new ChainFlags(Command);
        codes = Command.Value("--out", "FILE.csv", "Write the converter's output, as `nanowatt analyze` reads it.");
        model = Command.Value(
            "--save-model",
            "FILE.toml",
            "Write the chain with the coefficients that its converter learned in calibration."
        );
        output = new OutputFlags(Command);
    }

    public override ExitCode Execute(ParseResult args, Terminal terminal)
    {
        var chain = design.Load(args, args.GetRequiredValue(chainName));
        List<string> files = [.. chain.Files];
        string? codesPath = args.GetValue(codes),
            modelPath = args.GetValue(model);
        foreach (string path in new[] { codesPath, modelPath }.OfType<string>())
        {
            OutputFile.Check(path, files, path == modelPath ? [".toml"] : [".csv", ".txt"]);
            files.Add(path);
        }

        if (codesPath is not null && Path.GetExtension(codesPath).ToLowerInvariant() is not (".csv" or ".txt"))
        {
            throw new NanowattException(codesPath, "`test` writes a table. End the name in .csv.");
        }

        output.Check(args, files);
        var session = new BenchSession(
            chain,
            bench.Options(args) with
            {
                Ideal = design.Ideal(args),
                KeepsTraces = output.ReportPath(args) is not null,
            }
        );
        var sheet = session.Test(design.Seed(args));
        if (modelPath is not null)
        {
            var learned = session.Learned
                ?? throw new NanowattException(
                    "--save-model",
                    "nothing in this test calibrates itself. To model a converter's levels, write its codes with --out and give them to `nanowatt analyze --save-model`."
                );
            OutputFile.WriteText(modelPath, ChainFile.ToText(learned), chain.Files);
        }

        if (codesPath is not null)
        {
            Write(
                sheet.Capture
                    ?? throw new NanowattException(
                        "--out",
                        "this test keeps no converter's output. Leave the flag out, or use `nanowatt run --out`."
                    ),
                codesPath,
                chain.Files
            );
        }

        var idle = design
            .Settings(args)
            .Where(setting => chain.Locate(setting.Key).Block == Chain.SourceName)
            .Select(setting =>
                $"the bench has its own stimulus, so {setting.Key} changes nothing. Use --tone and --amplitude, or `nanowatt run`."
            );
        output.Show(
            args,
            terminal,
            () => new Metrics().Set("chain", chain.Name).Include(sheet.Metrics),
            () => sheet.Page,
            [.. idle, .. sheet.Warnings],
            files
        );
        return ExitCode.Done;
    }

    private static void Write(Capture capture, string path, IEnumerable<string> inputs)
    {
        using var file = new OutputFile(path, inputs);
        using (var text = new StreamWriter(file.Stream, leaveOpen: true))
        {
            text.Write(
                capture.Bits is { } bits
                    ? Invariant($"time_s,code ({bits} bit)\n")
                    : $"time_s,output ({capture.Unit})\n"
            );
            for (int n = 0; n < capture.Samples.Length; n++)
            {
                text.Write(Invariant($"{n / capture.Rate:R},{capture.Samples.Span[n]:R}\n"));
            }
        }

        file.Commit();
    }
}
