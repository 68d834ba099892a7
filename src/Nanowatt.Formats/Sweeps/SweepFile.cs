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
    /// <summary>Reads a file that may hold only the first of its rows.</summary>
    public static SweepFile Read(string path)
    {
        using var stream = InputFile.Open(path);
        return Read(stream, path);
    }

    /// <summary>Reads a stream from its start, and leaves it open.</summary>
    public static SweepFile Read(Stream stream, string path)
    {
        stream.Position = 0;
        try
        {
            using var text = new StreamReader(stream, Encoding.UTF8, detectEncodingFromByteOrderMarks: true, leaveOpen: true);
            using var rows = new Sep(',').Reader(options => options with { HasHeader = false, Unescape = true, DisableColCountCheck = true }).From(text);
            var header = rows.MoveNext() ? SweepHeader.Parse(rows.Current[rows.Current.ColCount - 1].ToString(), path) : throw SweepHeader.NoSweep(path);
            int columns = rows.Current.ColCount;
            var result = columns > SweepHeader.LeadingColumns + header.Plan.Grid.Variables.Count + header.Plan.Keys.Count ? new SweepResult(header.Plan) : throw SweepHeader.NoSweep(path);
            while (rows.MoveNext())
            {
                if (!rows.Current.Span.IsWhiteSpace() && (rows.Current.ColCount != columns || result.Finished == result.Rows || !ReadRow(rows.Current, result)))
                {
                    throw new NanowattException($"{path}, line {rows.Current.LineNumberFrom}", "this is not the row that the sweep wrote here. Use the file as it was written, or remove it and run the sweep again.");
                }
            }

            return new SweepFile(path, header, result);
        }
        catch (Exception error) when (error is InvalidDataException or NotSupportedException)
        {
            throw SweepHeader.NoSweep(path);
        }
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
    public static StreamWriter Writer(Stream stream) => new(stream, new UTF8Encoding(false), 1 << 16, leaveOpen: true) { NewLine = "\n" };

    /// <summary>Writes the finished rows from <paramref name="first"/> on.</summary>
    public static void WriteRows(TextWriter text, SweepResult result, long first)
    {
        var plan = result.Plan;
        (long Point, string Cells) settings = (-1, "");
        for (long row = first; row < result.Finished; row++)
        {
            var (point, die) = Math.DivRem(plan.Shard.Run(row), plan.Dies);
            if (point != settings.Point)
            {
                settings = (point, string.Concat(plan.Grid.Variables.Zip(plan.Grid.LevelsAt(point), (variable, level) => Cell(variable.Levels[level]) + ",")));
            }

            text.Write(string.Create(CultureInfo.InvariantCulture, $"{point + 1},{plan.Seed + die},{settings.Cells}"));
            foreach (double value in result.Row(row))
            {
                text.Write(Csv.Number(value));
                text.Write(',');
            }

            text.WriteLine(plan.Requirements.Count == 0 ? "" : plan.Passes(result.Row(row)) ? "1," : "0,");
        }
    }

    private static string Cell(string level) => Variable.NumberOf(level) is null ? Csv.Text(level) : level;

    private static bool ReadRow(SepReader.Row row, SweepResult result)
    {
        var plan = result.Plan;
        var (point, die) = Math.DivRem(plan.Shard.Run(result.Finished), plan.Dies);
        if (row[0].TryParse<long>() != point + 1 || row[1].TryParse<long>() != plan.Seed + die)
        {
            return false;
        }

        int column = SweepHeader.LeadingColumns;
        foreach (var (variable, level) in plan.Grid.Variables.Zip(plan.Grid.LevelsAt(point)))
        {
            ((string[])variable.Levels)[level] = row[column++].ToString();
        }

        foreach (ref double value in result.Row(result.Finished))
        {
            var cell = row[column++].Span;
            value = double.NaN;
            if (!cell.IsEmpty && !double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out value))
            {
                return false;
            }
        }

        result.Finished++;
        return true;
    }
}
