using System.Reflection;
using System.Text;
using Nanowatt.Chains;
using Nanowatt.Measurements;
using Nanowatt.Results;
using Nanowatt.Runs;

namespace Nanowatt.Reports;

/// <summary>Results as one HTML page with zoomable plots. It needs no network, and stays under 8 MB.</summary>
public static class Report
{
    internal const int MostBytes = 7_900_000;

    // The page may load nothing and send nothing, whatever ends up in it.
    private const string Policy =
        "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:";

    /// <summary>The report of a run, with its waveforms if it had <see cref="RunOptions.KeepsTraces"/>.</summary>
    /// <param name="chain">The chain that was run.</param>
    /// <param name="options">The options that it was run with.</param>
    /// <param name="results">The result for each recording.</param>
    public static string Html(Chain chain, RunOptions options, params IReadOnlyList<RunResult> results) =>
        results.Count == 0
            ? throw new NanowattException("A report needs at least one result.")
            : Html(
                RunPage.Of(new RunSetup(chain, options.Seed, options.Ideal), results),
                [.. results.SelectMany(result => result.Warnings).Distinct()],
                command: ""
            );

    /// <summary>The report of a model's or a capture's datasheet.</summary>
    public static string Html(Datasheet datasheet) => Html(datasheet.Page, datasheet.Warnings, command: "");

    /// <summary>The report of any result.</summary>
    /// <param name="page">The result's page.</param>
    /// <param name="warnings">The result's warnings.</param>
    /// <param name="command">The command line that repeats it; empty for none.</param>
    public static string Html(Page page, IReadOnlyList<string> warnings, string command)
    {
        var body = new ReportBody(page, warnings, command);
        var html = new StringBuilder(
            $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta http-equiv="Content-Security-Policy" content="{Policy}">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <link rel="icon" href="data:,">
            <title>{ReportBody.Escape(page.Title)} · Nanowatt</title>
            <style>{Asset("report.css")}</style>
            </head>
            <body>
            {body.Html}

            """
        );
        if (body.Plots.Count > 0)
        {
            string own = Asset("axes.js") + Asset("traces.js") + Asset("report.js");
            string scripts = $"<script>{PlotlyScript()}</script>\n<script>{own}</script>\n";
            int room =
                MostBytes - Encoding.UTF8.GetByteCount(html.ToString()) - Encoding.UTF8.GetByteCount(scripts) - 100;
            html.Append("<script id=\"plots\" type=\"application/json\">")
                .Append(PlotData.Json(body.Plots, room))
                .Append("</script>\n")
                .Append(scripts);
        }

        return html.Append("</body>\n</html>\n").ToString();
    }

    private static string Asset(string name) => Resource(typeof(Report).Assembly, name);

    // Only the script is taken from Plotly.NET: its chart objects would cost a second of start-up, and write
    // numbers at thrice the size.
    private static string PlotlyScript()
    {
        var plotly = Assembly.Load("Plotly.NET");
        string name = plotly
            .GetManifestResourceNames()
            .Single(resource => resource.EndsWith(".min.js", StringComparison.Ordinal));
        return $"{Resource(plotly, name + ".LICENSE.txt")}\n{Resource(plotly, name)}";
    }

    private static string Resource(Assembly assembly, string name)
    {
        using var reader = new StreamReader(assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }
}
