using Nanowatt.Results;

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
            List<string> parts =
            [
                string.Join('\n', section.Lines.Select(line => line.Label.PadRight(width > 2 ? width : 0) + line.Text)),
                .. section.Tables.Select(Render),
            ];
            parts.RemoveAll(part => part.Length == 0);
            if (parts.Count > 0)
            {
                paragraphs.Add((section.Heading.Length > 0 ? section.Heading + "\n" : "") + string.Join("\n\n", parts));
            }
        }

        output.WriteLine(Terminal.Plain(string.Join("\n\n", paragraphs)));
    }

    // One row is one line, whatever the terminal's width, so that grep works on it.
    private static string Render(Table table)
    {
        List<string[]> rows =
        [
            .. table.Rows.Prepend(table.Columns).Select(row => row.Select(cell => cell.Replace('\n', ' ')).ToArray()),
        ];
        int[] widths = new int[table.Columns.Count];
        foreach (string[] row in rows)
        {
            for (int column = 0; column < row.Length; column++)
            {
                widths[column] = Math.Max(widths[column], row[column].Length + 2);
            }
        }

        return string.Join(
            '\n',
            rows.Select(row => string.Concat(row.Select((cell, column) => cell.PadRight(widths[column]))).TrimEnd())
        );
    }
}
