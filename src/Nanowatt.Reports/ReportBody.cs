using System.Net;
using System.Reflection;
using System.Text;
using Nanowatt.Chains;
using Nanowatt.Results;

namespace Nanowatt.Reports;

/// <summary>A page's text as HTML of bounded size, with an empty figure for each plot.</summary>
internal sealed class ReportBody
{
    private const int MostPlots = 80;
    private const int MostRows = 1000;
    private const int MostColumns = 40;
    private const int LongestText = 1000;
    private const int LongestCommand = 20_000;
    private const string PlotHelp =
        " Drag in a plot to zoom, double-click to zoom out, and click a legend entry to hide it. "
        + "Long curves are reduced to their peaks.";

    private readonly StringBuilder html = new();
    private readonly List<Plot> plots = [];

    // Bytes that the part being written may still take. Each part has its own, so a long table cannot crowd out the
    // settings.
    private int room;

    public ReportBody(Page page, IReadOnlyList<string> warnings, string command)
    {
        Add($"<main>\n<header><p class=\"brand\">Nanowatt</p><h1>{Escape(page.Title)}</h1></header>\n");
        Add(BlockDiagram.Svg([.. page.Diagram.Select(wire => new Connection(wire.From, wire.To, wire.Carries))]));
        room = 20_000;
        Verdict(page);
        room = 50_000;
        if (warnings.Count > 0)
        {
            Add("<ul class=\"warnings\">\n");
            Each(warnings, "li", "warnings", warning => Add($"<li>{Escape(warning)}</li>\n"));
            Add("</ul>\n");
        }

        room = 500_000;
        Each(page.Sections, "p", "sections", Section);
        room = 100_000;
        if (page.Settings.Count > 0 || command.Length > 0)
        {
            Add("<section class=\"settings\">\n<h2>How this was made</h2>\n");
            Add(command.Length > 0 ? $"<pre>{WebUtility.HtmlEncode(Clip(command, LongestCommand))}</pre>\n" : "");
            Lines([.. page.Settings.Select(line => line with { Text = Clip(line.Text, 200) })]);
            Add("</section>\n");
        }

        string version = typeof(Report)
            .Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!
            .InformationalVersion.Split('+')[0];
        Add($"<footer>Nanowatt {version}.{(plots.Count > 0 ? PlotHelp : "")}</footer>\n</main>");
    }

    public string Html => html.ToString();

    /// <summary>The plots, in the order of their figures.</summary>
    public IReadOnlyList<Plot> Plots => plots;

    public static string Escape(string text) => WebUtility.HtmlEncode(Clip(text, LongestText));

    public static string Clip(string text, int length) =>
        text.Length <= length
            ? text
            : string.Concat(text.AsSpan(0, char.IsHighSurrogate(text[length - 1]) ? length - 1 : length), "…");

    private void Verdict(Page page)
    {
        if (page.Verdict.Length > 0 || page.Highlights.Count > 0)
        {
            Add("<section class=\"verdict\">\n");
            Add(page.Verdict.Length > 0 ? $"<p>{Escape(page.Verdict)}</p>\n" : "");
            Lines(page.Highlights);
            Add("</section>\n");
        }

        Add(
            page.IsClinical
                ? "<p class=\"notice\">Nanowatt is a design and research tool, not a medical device.</p>\n"
                : ""
        );
    }

    private void Section(Section section)
    {
        List<Plot> drawn =
        [
            .. section.Plots.Where(plot => plot.Events.Count > 0 || plot.Series.Any(series => series.Y.Count > 0)),
        ];
        if (section.Lines.Count + section.Tables.Count + drawn.Count == 0)
        {
            return;
        }

        Add(section.Heading.Length > 0 ? $"<section>\n<h2>{Escape(section.Heading)}</h2>\n" : "<section>\n");
        Lines(section.Lines);
        Each(section.Tables, "p", "tables", Table);
        Add("<div class=\"figures\">\n");
        Each(drawn, "p", "plots", Figure, MostPlots - plots.Count);
        Add("</div>\n</section>\n");
    }

    private void Lines(IReadOnlyList<Line> lines)
    {
        if (lines.Count > 0)
        {
            Add("<dl>\n");
            Each(lines, "div", "lines", line =>
            {
                string style = line.Label.StartsWith(' ') ? " class=\"part\"" : "";
                Add($"<div{style}><dt>{Escape(line.Label.Trim())}</dt><dd>{Escape(line.Text)}</dd></div>\n");
            });
            Add("</dl>\n");
        }
    }

    private void Table(Table table)
    {
        static string Cells(string tag, IEnumerable<string> cells)
        {
            var tagged = cells.Take(MostColumns).Select(cell => $"<{tag}>{Escape(Clip(cell, 300))}</{tag}>");
            return $"<tr>{string.Concat(tagged)}</tr>\n";
        }

        Add($"<div class=\"table\"><table>\n<thead>{Cells("th", table.Columns)}</thead>\n");
        Each(table.Rows, "caption", "rows", row => Add(Cells("td", row)));
        Add("</table></div>\n");
        LeftOut("p", table.Columns.Count - MostColumns, "columns");
    }

    private void Figure(Plot plot)
    {
        bool wide =
            plot.Events.Count > 0
            || plot.X.Unit == "s"
            || plot.Series.Sum(series => series.Name.Length) > 100
            || plot.Series.Any(series => series.Style != SeriesStyle.Points && series.Y.Count > 1500);
        string note =
            plot.Series.Count > PlotData.MostSeries
                ? Invariant($" (the first {PlotData.MostSeries} of {plot.Series.Count:N0} curves)")
                : "";
        Add(wide ? "<figure class=\"wide\">" : "<figure>");
        Add($"<figcaption>{Escape(plot.Title)}{note}</figcaption><div class=\"plot\"></div></figure>\n");
        plots.Add(plot);
    }

    // Writes items while there is room, and says how many were left out.
    private void Each<T>(IReadOnlyList<T> items, string noteTag, string kind, Action<T> write, int most = MostRows)
    {
        int written = 0;
        while (written < Math.Min(items.Count, most) && room > 0)
        {
            write(items[written]);
            written++;
        }

        LeftOut(noteTag, items.Count - written, kind);
    }

    private void LeftOut(string tag, int count, string kind) =>
        Add(
            count > 0
                ? Invariant(
                    $"<{tag} class=\"notice\">{count:N0} more {kind} are left out, to keep this report small.</{tag}>\n"
                )
                : ""
        );

    private void Add(string text)
    {
        html.Append(text);
        room -= Encoding.UTF8.GetByteCount(text);
    }
}
