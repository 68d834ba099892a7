using Nanowatt.Results;
using Spectre.Console;

namespace Nanowatt.Cli;

/// <summary>Prints a page's lines and tables as plain text.</summary>
internal static class PagePrinter
{
    public static void Print(Page page, TextWriter output)
    {
        List<string> paragraphs = [];
        foreach (var section in page.Sections.Where(section => !section.ReportOnly))
        {
            int width = section.Lines.Select(line => line.Label.Length + 2).DefaultIfEmpty().Max();
            List<string> parts = [string.Join('\n', section.Lines.Select(line => line.Label.PadRight(width > 2 ? width : 0) + line.Text)), .. section.Tables.Select(Render)];
            parts.RemoveAll(part => part.Length == 0);
            if (parts.Count > 0)
            {
                paragraphs.Add((section.Heading.Length > 0 ? section.Heading + "\n" : "") + string.Join("\n\n", parts));
            }
        }

        output.WriteLine(Terminal.Plain(string.Join("\n\n", paragraphs)));
    }

    private static string Render(Results.Table table)
    {
        var grid = new Grid().AddColumns(table.Columns.Count);
        foreach (var row in table.Rows.Prepend(table.Columns))
        {
            grid.AddRow([.. row.Select(cell => new Text(Terminal.Plain(cell)))]);
        }

        using var text = new StringWriter();
        var console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Ansi = AnsiSupport.No,
            ColorSystem = ColorSystemSupport.NoColors,
            Out = new AnsiConsoleOutput(text),
            Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
        });

        // One row is one line, whatever the terminal's width, so that grep works on it.
        console.Profile.Width = 4000;
        console.Write(grid);
        return string.Join('\n', text.ToString().Split('\n').Select(line => line.TrimEnd())).TrimEnd();
    }
}
