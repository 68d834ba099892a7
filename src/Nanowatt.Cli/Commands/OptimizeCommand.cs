using System.CommandLine;
using Nanowatt.Formats.Chains;
using Nanowatt.Formats.Files;
using Nanowatt.Studies;

namespace Nanowatt.Cli.Commands;

internal sealed class OptimizeCommand : Verb
{
    private const int UsualDies = 20;
    private const string UsualCost = "power.total_w";

    private readonly StudyFlags studyFlags;
    private readonly Option<string> least;
    private readonly Option<string> mostRuns;
    private readonly Option<bool> corners;
    private readonly Option<string> temperatures;
    private readonly Option<string> file;
    private readonly OutputFlags output;

    public OptimizeCommand()
        : base(
            "optimize",
            "Find the lowest-power feasible design that meets every requirement on enough dies.",
            "nanowatt optimize sar --set adc.sample_rate=100k --require \"sndr_db>=56\" --corners",
            "nanowatt optimize sar --vary adc.bits=8..12 --vary adc.comparator_noise=50u..2m "
                + "--require \"sndr_db>=54\" --out best.toml",
            "nanowatt optimize ecg-patch records/ --vary adc.bits=4..10 --vary adc.sample_rate=60..500 "
                + "--require \"qrs.sensitivity>=99.5%\""
        )
    {
        studyFlags = new StudyFlags(
            Command,
            "A parameter's values: a,b,c or from..to:steps[:log], or from..to for any value between. Repeat for more. "
                + "Default: what the blocks declare as free, but for what --set pins.",
            UsualDies,
            "The share of dies that must pass. Default 95%."
        );
        least = Command.Value("--minimize", "KEY", $"The figure to make least. Default {UsualCost}.");
        mostRuns = Command.Value("--max-runs", "N", "Stop looking for cheaper designs after this many runs.");
        corners = Command.Switch("--corners", "The design must hold at every corner of the process, cold and hot.");
        temperatures = Command.Value("--temperatures", "°C,...", "The temperatures of --corners. Default -40,27,85.");
        file = Command.Value("--out", "FILE.toml", "Write the winner as a chain file.");
        output = new OutputFlags(Command);
    }

    public override ExitCode Execute(ParseResult args, Terminal terminal)
    {
        List<string> warnings = [];
        var study = AtCorners(args, studyFlags.Read(args, warnings));
        string? path = args.GetValue(file);
        string[] files = [.. study.Files, path ?? ""];
        output.Check(args, files);
        if (path is not null)
        {
            OutputFile.Check(path, study.Files, ".toml");
        }

        int limit = (int)(args.Whole(mostRuns, 1, int.MaxValue) ?? study.MostRuns);
        string cost = args.GetValue(least) ?? UsualCost;
        var optimum = ProgressBar.Track(terminal, "optimize", advance =>
            (study with { MostRuns = limit, Progress = advance }).Optimize(cost)
        );
        if (path is not null && optimum.Found)
        {
            OutputFile.WriteText(path, ChainFile.ToText(optimum.Chain), study.Files);
        }

        warnings.AddRange(optimum.Warnings);
        output.Show(args, terminal, () => optimum.Metrics, () => optimum.Page, warnings, files);
        return optimum.Found ? ExitCode.Done : ExitCode.Missed;
    }

    private Study AtCorners(ParseResult args, Study study)
    {
        study = study with { Corners = args.GetValue(corners) };
        if (args.GetValue(temperatures) is not { } list)
        {
            return study;
        }

        double Celsius(string text) =>
            NanowattException
                .At(temperatures.Name, () => study.Chain.With("process.temperature", text).Process)
                .Temperature;
        return study.Corners
            ? study with
            {
                Temperatures = [.. list.Split(',').Select(Celsius)],
            }
            : throw new NanowattException(
                temperatures.Name,
                "they are those of --corners. Add it, or use --temperature."
            );
    }
}
