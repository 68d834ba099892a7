using System.CommandLine;
using System.Runtime.CompilerServices;
using Nanowatt.Formats.Files;
using Nanowatt.Reports;
using Nanowatt.Results;

namespace Nanowatt.Cli;

/// <summary>The flags that say how a result is shown, --json and --report, and the showing of it.</summary>
internal sealed class OutputFlags(Command command, bool reports = true)
{
    private const int JsonFormat = 1;

    private readonly Option<bool> json = command.Switch("--json", "Print the result as one JSON object.");
    private readonly Option<string>? report = reports
        ? command.Value("--report", "FILE.html", "Also write a report with plots, as one offline file.")
        : null;

    public bool WantsJson(ParseResult args) => args.GetValue(json);

    public bool WantsReport(ParseResult args) => ReportPath(args) is not null;

    /// <summary>Where the report goes; null if none is wanted.</summary>
    public string? ReportPath(ParseResult args) => report is null ? null : args.GetValue(report);

    /// <summary>
    /// Refuses, before the work is done, a report that could not be written or would replace one of
    /// <paramref name="files"/>.
    /// </summary>
    public void Check(ParseResult args, IEnumerable<string> files)
    {
        if (ReportPath(args) is { } path)
        {
            OutputFile.Check(path, files, ".html", ".htm");
        }
    }

    /// <summary>
    /// Prints the warnings and the result, and writes the report, which may replace none of <paramref name="files"/>.
    /// </summary>
    public void Show(
        ParseResult args,
        Terminal terminal,
        Func<Metrics> metrics,
        Func<Page> page,
        IReadOnlyList<string> warnings,
        IEnumerable<string> files
    )
    {
        foreach (string warning in warnings)
        {
            terminal.Warn(warning);
        }

        var laidOut = new Lazy<Page>(page);
        if (WantsJson(args))
        {
            terminal.Out.WriteLine(
                new Metrics().Set("format", JsonFormat).Include(metrics()).Set("warnings", warnings).ToJson()
            );
        }
        else
        {
            PagePrinter.Print(laidOut.Value, terminal.Out);
        }

        if (ReportPath(args) is { } path)
        {
            WriteReport(path, laidOut.Value, warnings, terminal, files);
        }
    }

    // A method of its own, so that a call without --report never loads the reports assembly.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void WriteReport(
        string path,
        Page page,
        IReadOnlyList<string> warnings,
        Terminal terminal,
        IEnumerable<string> files
    ) => OutputFile.WriteText(path, Report.Html(page, warnings, terminal.Command), files);
}
