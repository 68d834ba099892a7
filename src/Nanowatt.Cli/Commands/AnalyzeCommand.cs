using System.CommandLine;
using Nanowatt.Chains;
using Nanowatt.Formats.Captures;
using Nanowatt.Formats.Chains;
using Nanowatt.Formats.Files;
using Nanowatt.Measurements;
using Nanowatt.Results;
using Nanowatt.Silicon;

namespace Nanowatt.Cli.Commands;

internal sealed class AnalyzeCommand : Verb
{
    private readonly Argument<string> file;
    private readonly Option<string> bits,
        column,
        coding,
        clock,
        format,
        skip,
        chainName,
        model;
    private readonly Option<bool> calibrate;
    private readonly TableFlags table;
    private readonly MeasurementFlags measurement;
    private readonly ChainFlags design;
    private readonly OutputFlags output;

    public AnalyzeCommand()
        : base(
            "analyze",
            "Write a converter's datasheet from a capture of a sine or a ramp.",
            "nanowatt analyze capture.csv --report capture.html",
            "nanowatt analyze words.txt --rate 4MHz --bits 12 --coding twos-complement",
            "nanowatt analyze bits.csv --calibrate",
            "nanowatt analyze dump.vcd --column dout --clock done --save-model chip.toml"
        )
    {
        file = Command.Operand(
            "CAPTURE",
            "Text, CSV, xlsx, a logic analyser's list, VCD, SPICE raw, .npy, raw binary, WAV, WFDB or EDF."
        );
        table = new TableFlags(Command);
        bits = Command.Value("--bits", "N", "The resolution. Default: from the file.");
        column = Command.Value(
            "--column",
            "NAME",
            "The column or signal, by name or number from 1; or the bits, top first, as d7..d0."
        );
        coding = Command.Value(
            "--coding",
            "CODING",
            "unsigned, offset-binary, signed, twos-complement or gray. Default: told from the data."
        );
        clock = Command.Value(
            "--clock",
            "NAME",
            "The line whose rising edges sample the data; NAME:falling; or rows, to take each row as a sample."
        );
        format = Command.Value(
            "--format",
            "TYPE",
            "The samples of a raw binary file, as int16, uint16be, int24 or float32."
        );
        skip = Command.Value("--skip", "N", "Leave out the first N samples, while the circuit settles.");
        measurement = new MeasurementFlags(Command);
        calibrate = Command.Switch(
            "--calibrate",
            "Find the true weight of each bit from a sine, and measure with those weights."
        );
        chainName = Command.Value(
            "--chain",
            "CHAIN",
            "The preset or chain file whose converter decodes and calibrates this capture of its raw output."
        );
        design = new ChainFlags(Command, dies: false);
        model = Command.Value(
            "--save-model",
            "FILE.toml",
            "Write a chain file whose converter behaves as the measured one."
        );
        output = new OutputFlags(Command);
    }

    public override ExitCode Execute(ParseResult args, Terminal terminal)
    {
        var layout = table.Options(args);
        var reading = new CaptureOptions
        {
            Rate = layout.Rate,
            Bits = (int?)args.Whole(bits, 1, 32),
            Column = args.GetValue(column),
            Coding = args.Choice<Coding>(coding),
            Clock = args.GetValue(clock),
            Format = args.GetValue(format),
            Skip = (int)(args.Whole(skip, 0, CaptureSource.MostSamples) ?? 0),
            DecimalMark = layout.DecimalMark,
            PrefersBits = args.GetValue(calibrate),
        };
        var options = measurement.Options(args);
        var chain =
            args.GetValue(chainName) is { } name ? design.Load(args, name)
            : design.Settings(args).Any()
                ? throw new NanowattException("--set", "it changes the chain that --chain names. Give that too.")
            : null;
        var source = CaptureFile.Open(args.GetRequiredValue(file), reading);
        string? modelPath = args.GetValue(model);
        string[] inputs = [.. source.Files, .. chain?.Files ?? []],
            taken = [.. inputs, modelPath ?? ""];
        output.Check(args, taken);
        if (modelPath is not null)
        {
            OutputFile.Check(modelPath, inputs, ".toml");
        }

        var (sheet, updated) = Measure(source, reading, options, chain, output.ReportPath(args) is not null);
        List<string> warnings = [.. source.Warnings, .. sheet.Warnings];
        List<Line> subject = [.. sheet.Subject];
        if (source.Steps.Count > 0)
        {
            subject.Add(new Line("Data", string.Join(", ", source.Steps)));
        }

        if (modelPath is not null)
        {
            OutputFile.WriteText(
                modelPath,
                ChainFile.ToText(updated ?? ChipModel.Of(sheet, options.Power, warnings)),
                inputs
            );
            subject.Add(new Line("Model", modelPath));
        }

        output.Show(
            args,
            terminal,
            () =>
                new Metrics()
                    .Set("file", source.Path)
                    .Set("rate_hz", sheet.Capture?.Rate)
                    .Set("bits", sheet.Capture?.Bits)
                    .Include(sheet.Metrics),
            () => (sheet with { Subject = subject }).Page,
            warnings,
            taken
        );
        return ExitCode.Done;
    }

    private static (Datasheet Sheet, Chain? Updated) Measure(
        CaptureSource source,
        CaptureOptions reading,
        AnalysisOptions options,
        Chain? chain,
        bool plots
    )
    {
        if (chain is null)
        {
            var capture = CaptureFile.Take(source, reading);
            return (
                reading.PrefersBits
                    ? CaptureAnalysis.WithBitWeights(capture, options)
                    : Analyzer.Analyze(capture, options),
                null
            );
        }

        if (reading is not { Column: null, Bits: null, Coding: null, Skip: 0 })
        {
            throw new NanowattException(
                "--chain",
                "its converter knows its own columns and codes. Leave out --column, --bits, --coding and --skip, and change it with --set."
            );
        }

        if (
            source.Traces.Exists(trace =>
                trace.Times is not null || trace.Values.Length != source.Traces[0].Values.Length
            )
        )
        {
            throw source.Error(
                "--chain needs a table with a row for each conversion. Save it so; if it is one, give --clock rows."
            );
        }

        DecodedCapture Decode(ICaptureDecoder decoder) =>
            NanowattException.At(source.Path, () =>
                decoder.DecodeCapture(
                    [.. source.Traces.Select(trace => trace.Name)],
                    [.. source.Traces.Select(trace => trace.Values)],
                    plots
                )
            );
        return CaptureAnalysis.DecodedBy(chain, source.Path, Decode, reading.Rate, options);
    }
}
