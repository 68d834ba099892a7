using System.Text;
using Nanowatt.Formats.Files;
using Nanowatt.Formats.Tables;
using Nanowatt.Studies.Sweeps;
using nietras.SeparatedValues;

namespace Nanowatt.Formats.Sweeps;

/// <summary>A sweep's CSV file, as it was read.</summary>
internal sealed record SweepFile(string Path, SweepHeader Header, SweepResult Result)
{
    private const int ComparedLetters = 1 << 16;
    private const int ComparedRows = 200;
    private const string Remedy = "Use the file as it was written, or remove it and run the sweep again.";

    /// <summary>
    /// Reads a file that may hold only the first of its rows. A spreadsheet may have saved it again, with its rows and
    /// columns in another order.
    /// </summary>
    public static SweepFile Read(string path)
    {
        char[] start = StartOf(path);
        char separator = start.FirstOrDefault(",;\t".Contains, ',');
        using var text = TextFile.Open(path);
        var file = Read(text, path, separator, asWritten: false);
        if (!file.WouldBeWrittenAs(start))
        {
            file.Result.Warnings =
            [
                $"{path}: another program has saved it again. "
                    + "A spreadsheet keeps only the digits that it shows, so the figures may be rounded.",
            ];
        }

        return file;
    }

    /// <summary>Reads a stream that is to take more rows, from its start, and leaves it open.</summary>
    public static SweepFile Read(Stream stream, string path)
    {
        stream.Position = 0;
        using var text = new StreamReader(
            stream,
            Encoding.UTF8,
            detectEncodingFromByteOrderMarks: true,
            leaveOpen: true
        );
        return Read(text, path, ',', asWritten: true);
    }

    private static char[] StartOf(string path)
    {
        char[] start = new char[ComparedLetters];
        using var text = TextFile.Open(path);
        int length = text.ReadBlock(start);
        return start[..length];
    }

    private static SweepFile Read(TextReader text, string path, char separator, bool asWritten)
    {
        try
        {
            using var rows = new Sep(separator)
                .Reader(options => options with { HasHeader = false, Unescape = true, DisableColCountCheck = true })
                .From(text, leaveOpen: true);
            string[] headings = ReadHeadings(rows);
            var header = SweepHeader.Parse(headings, path);
            if (asWritten && string.Join(',', headings.Select(Csv.Text)) != header.ToString())
            {
                throw SweepHeader.NoSweep(path);
            }

            int[] columns = Array.ConvertAll(header.Headings, wanted => ColumnOf(wanted, headings, path));
            var result = new SweepResult(header.Plan);
            var reader = new SweepRowReader(result, columns, decimalCommas: separator != ',', inOrder: asWritten);
            while (rows.MoveNext())
            {
                var row = rows.Current;
                if (row.Span.Trim(separator).IsWhiteSpace())
                {
                    continue;
                }

                if (row.ColCount != headings.Length || !reader.TryRead(row))
                {
                    throw new NanowattException(
                        $"{path}, line {row.LineNumberFrom}",
                        $"this is not a row as the sweep wrote it. {Remedy}"
                    );
                }
            }

            return new SweepFile(path, header, result);
        }
        catch (Exception error) when (error is InvalidDataException or NotSupportedException)
        {
            throw SweepHeader.NoSweep(path);
        }
    }

    private static string[] ReadHeadings(SepReader rows)
    {
        if (!rows.MoveNext())
        {
            return [];
        }

        return [.. Enumerable.Range(0, rows.Current.ColCount).Select(column => rows.Current[column].ToString().Trim())];
    }

    private static int ColumnOf(string wanted, string[] headings, string path)
    {
        int column = Array.FindIndex(headings, heading => heading.Equals(wanted, StringComparison.OrdinalIgnoreCase));
        if (column < 0)
        {
            throw new NanowattException(path, $"its column {TextFile.Excerpt(wanted)} is missing. {Remedy}");
        }

        return column;
    }

    private bool WouldBeWrittenAs(ReadOnlySpan<char> start)
    {
        using var again = new StringWriter { NewLine = "\n" };
        again.WriteLine(Header);
        SweepWriter.WriteRows(again, Result, 0, ComparedRows);
        string written = again.ToString();
        return start.CommonPrefixLength(written) == Math.Min(start.Length, written.Length);
    }
}
