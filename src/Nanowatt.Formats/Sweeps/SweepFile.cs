using System.Collections;
using System.Globalization;
using System.Text;
using Nanowatt.Formats.Files;
using Nanowatt.Formats.Tables;
using Nanowatt.Studies;
using Nanowatt.Studies.Sweeps;
using nietras.SeparatedValues;

namespace Nanowatt.Formats.Sweeps;

/// <summary>A sweep's rows as CSV, a row for each run in the order of the runs. Numbers are written to the last digit, so they read back the same.</summary>
internal sealed record SweepFile(string Path, SweepHeader Header, SweepResult Result)
{
    /// <summary>Reads a file that may hold only the first of its rows. A spreadsheet may have saved it again, with its rows and columns in another order.</summary>
    public static SweepFile Read(string path)
    {
        char[] start = new char[1 << 16];
        using (var head = TextFile.Open(path))
        {
            start = start[..head.ReadBlock(start)];
        }

        using var text = TextFile.Open(path);
        var file = Read(text, path, start.FirstOrDefault(",;\t".Contains, ','), asWritten: false);
        using var again = new StringWriter { NewLine = "\n" };
        again.WriteLine(file.Header);
        WriteRows(again, file.Result, 0, 200);
        if (
            start.AsSpan().CommonPrefixLength(again.ToString())
            < Math.Min(start.Length, again.GetStringBuilder().Length)
        )
        {
            file.Result.Warnings =
            [
                $"{path}: another program has saved it again. A spreadsheet keeps only the digits that it shows, so the figures may be rounded.",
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

    /// <summary>Writes a whole file.</summary>
    public static void Write(string path, SweepHeader header, SweepResult result, IEnumerable<string> inputs)
    {
        using var file = new OutputFile(path, inputs);
        using (var text = Writer(file.Stream))
        {
            text.WriteLine(header);
            WriteRows(text, result, 0);
        }

        file.Commit();
    }

    /// <summary>A writer of a sweep's text, which leaves the stream open.</summary>
    public static StreamWriter Writer(Stream stream) =>
        new(stream, new UTF8Encoding(false), 1 << 16, leaveOpen: true) { NewLine = "\n" };

    /// <summary>Writes the finished rows from <paramref name="first"/> on, up to row <paramref name="end"/>.</summary>
    public static void WriteRows(TextWriter text, SweepResult result, long first, long end = long.MaxValue)
    {
        var plan = result.Plan;
        (long Point, string Cells) settings = (-1, "");
        for (long row = first; row < Math.Min(end, result.Finished); row++)
        {
            var (point, die) = Math.DivRem(plan.Shard.Run(row), plan.Dies);
            if (point != settings.Point)
            {
                settings = (
                    point,
                    string.Concat(
                        plan.Grid.Variables.Zip(plan.Grid.LevelsAt(point), (variable, level) =>
                            Cell(variable.Levels[level]) + ","
                        )
                    )
                );
            }

            text.Write(string.Create(CultureInfo.InvariantCulture, $"{point + 1},{plan.Seed + die},{settings.Cells}"));
            foreach (double value in result.Row(row))
            {
                text.Write(Csv.Number(value));
                text.Write(',');
            }

            text.WriteLine(
                plan.Requirements.Count == 0 ? ""
                : plan.Passes(result.Row(row)) ? "1,"
                : "0,"
            );
        }
    }

    private static SweepFile Read(TextReader text, string path, char separator, bool asWritten)
    {
        try
        {
            using var rows = new Sep(separator)
                .Reader(options => options with { HasHeader = false, Unescape = true, DisableColCountCheck = true })
                .From(text, leaveOpen: true);
            string[] headings = rows.MoveNext()
                ?
                [
                    .. Enumerable
                        .Range(0, rows.Current.ColCount)
                        .Select(column => rows.Current[column].ToString().Trim()),
                ]
                : [];
            var header = SweepHeader.Parse(headings, path);
            if (asWritten && string.Join(',', headings.Select(Csv.Text)) != header.ToString())
            {
                throw SweepHeader.NoSweep(path);
            }

            int[] columns = Array.ConvertAll(header.Headings, wanted =>
                Array.FindIndex(headings, heading => heading.Equals(wanted, StringComparison.OrdinalIgnoreCase))
                    is >= 0
                        and var found
                    ? found
                    : throw new NanowattException(
                        path,
                        $"its column {TextFile.Excerpt(wanted)} is missing. Use the file as it was written, or remove it and run the sweep again."
                    )
            );
            var result = new SweepResult(header.Plan);
            var present = new BitArray((int)result.Rows);
            while (rows.MoveNext())
            {
                if (
                    !rows.Current.Span.Trim(separator).IsWhiteSpace()
                    && (
                        rows.Current.ColCount != headings.Length
                        || !ReadRow(rows.Current, columns, separator != ',', result, present, asWritten)
                    )
                )
                {
                    throw new NanowattException(
                        $"{path}, line {rows.Current.LineNumberFrom}",
                        "this is not a row as the sweep wrote it. Use the file as it was written, or remove it and run the sweep again."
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

    private static string Cell(string level) => Variable.NumberOf(level) is null ? Csv.Text(level) : level;

    private static bool ReadRow(
        SepReader.Row row,
        int[] columns,
        bool decimalCommas,
        SweepResult result,
        BitArray present,
        bool inOrder
    )
    {
        var plan = result.Plan;
        long point = (row[columns[0]].TryParse<long>() ?? 0) - 1,
            die = (row[columns[1]].TryParse<long>() ?? plan.Seed - 1) - plan.Seed;
        long run = (point * plan.Dies) + die,
            place = run / plan.Shard.Count;
        if (
            point < 0
            || point >= plan.Grid.Size
            || die < 0
            || die >= plan.Dies
            || plan.Shard.Run(place) != run
            || present[(int)place]
            || (inOrder && place != result.Finished)
        )
        {
            return false;
        }

        int column = 2;
        foreach (var (variable, level) in plan.Grid.Variables.Zip(plan.Grid.LevelsAt(point)))
        {
            string text = row[columns[column++]].ToString();
            ((string[])variable.Levels)[level] =
                decimalCommas && text.Replace(',', '.') is var pointed && Variable.NumberOf(pointed) is not null
                    ? pointed
                    : text;
        }

        foreach (ref double value in result.Row(place))
        {
            var cell = decimalCommas
                ? row[columns[column++]].ToString().Replace(',', '.')
                : row[columns[column++]].Span;
            value = double.NaN;
            if (!cell.IsEmpty && !double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out value))
            {
                return false;
            }
        }

        present[(int)place] = true;
        while (result.Finished < result.Rows && present[(int)result.Finished])
        {
            result.Finished++;
        }

        return true;
    }
}
