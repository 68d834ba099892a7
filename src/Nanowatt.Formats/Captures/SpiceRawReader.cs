using System.Buffers.Text;
using System.Globalization;
using System.Text;

namespace Nanowatt.Formats.Captures;

/// <summary>Reads a SPICE 3 raw file, ASCII or binary, as ngspice writes it.</summary>
internal sealed class SpiceRawReader(CaptureSource source, byte[] bytes)
{
    private const int LongestLine = 1 << 16;

    private int position = bytes.AsSpan().StartsWith(Encoding.UTF8.Preamble) ? Encoding.UTF8.Preamble.Length : 0;

    public static bool Recognises(string start) =>
        start.StartsWith("Title:", StringComparison.OrdinalIgnoreCase)
        && start.Contains("Plotname:", StringComparison.OrdinalIgnoreCase);

    /// <summary>Takes the first transient analysis as the capture.</summary>
    public void Read() =>
        Take(
            Plots().FirstOrDefault(plot => plot.IsTransient)
                ?? throw source.Error("it holds no transient analysis. Write the raw file after a .tran.")
        );

    /// <summary>Each analysis in turn.</summary>
    public IEnumerable<SpicePlot> Plots()
    {
        while (ReadHeader() is { } plot)
        {
            int width = plot.Variables.Count * (plot.IsComplex ? 2 : 1);

            // A run that was stopped leaves its count of points at 0, or too high.
            long most = plot.Points == 0 && plot.IsTransient ? long.MaxValue : plot.Points;
            yield return plot with
            {
                Columns = plot.IsBinary ? ReadBinary(width, most) : ReadAscii(width, most),
            };
        }
    }

    private void Take(SpicePlot plot)
    {
        double[][] columns = plot.Columns;
        double[] times = columns[0];
        for (int point = 0; point < times.Length; point++)
        {
            if (!double.IsFinite(times[point]) || (point > 0 && times[point] < times[point - 1]))
            {
                throw source.Error(
                    Invariant(
                        $"its time runs backwards at point {point:N0}. Write it again with ngspice, one run to a file."
                    )
                );
            }
        }

        if (times.Length < plot.Points)
        {
            source.Warn(Invariant($"it ends after {times.Length:N0} of its {plot.Points:N0} points."));
        }

        source.Kind = RowKind.Curve;
        for (int column = 1; column < plot.Variables.Count; column++)
        {
            var (name, type) = plot.Variables[column];
            source.Traces.Add(new Trace(name, columns[column], times) { Unit = UnitOf(type) });
        }
    }

    private static string UnitOf(string type) =>
        type switch
        {
            "voltage" => "V",
            "current" => "A",
            _ => "",
        };

    private SpicePlot? ReadHeader()
    {
        List<(string Name, string Type)> variables = [];
        string name = "";
        long count = 0;
        long points = 0;
        bool complex = false;
        while (NextLine() is { } line)
        {
            string[] parts = line.Split(':', 2, StringSplitOptions.TrimEntries);
            switch (parts[0].ToLowerInvariant())
            {
                case "plotname":
                    name = parts[^1];
                    break;
                case "flags":
                    complex = line.Contains("complex", StringComparison.OrdinalIgnoreCase);
                    break;
                case "no. variables":
                    count = Count(parts);
                    source.CheckSize(0, count);
                    break;
                case "no. points":
                    points = Count(parts);
                    break;
                case "variables":
                    // The first may stand on this very line.
                    if (parts[^1].Length > 0 && variables.Count < count)
                    {
                        variables.Add(Variable(parts[^1]));
                    }

                    while (variables.Count < count)
                    {
                        variables.Add(Variable(NextLine()));
                    }

                    break;
                case "values" or "binary":
                    return variables.Count > 0
                        ? new(name, variables, points, complex, parts[0][0] is 'b' or 'B')
                        : throw Damaged("it lists no variables");
            }
        }

        return null;
    }

    private (string Name, string Type) Variable(string? line) =>
        line?.Split(default(char[]), StringSplitOptions.RemoveEmptyEntries) is [_, var name, var type, ..]
            ? (name, type.ToLowerInvariant())
            : throw Damaged("a variable lacks its number, name or type");

    private long Count(string[] parts) =>
        long.TryParse(parts[^1], NumberStyles.None, CultureInfo.InvariantCulture, out long count)
            ? count
            : throw Damaged($"'{parts[0]}' is no whole number");

    private double[][] ReadBinary(int width, long most)
    {
        int stride = width * sizeof(double);
        int points = (int)Math.Min(most, (bytes.Length - position) / stride);
        int start = position;
        source.CheckSize(points, width);
        position += points * stride;
        var format = new SampleFormat('f', sizeof(double), BigEndian: false);
        double[] Column(int index) =>
            points == 0 ? [] : format.Read(bytes.AsSpan(start + (index * sizeof(double))), points, stride);
        return [.. Enumerable.Range(0, width).Select(Column)];
    }

    // Each point is its own number, then a value for each variable.
    private double[][] ReadAscii(int width, long most)
    {
        List<double>[] columns = [.. Enumerable.Range(0, width).Select(_ => new List<double>())];
        for (int point = 0; point < most && NextNumber() is { } number; point++)
        {
            source.CheckSize(point + 1, width);
            if (number != point)
            {
                throw Damaged(Invariant($"point {point} has too few or too many values"));
            }

            for (int column = 0; column < width && NextNumber() is { } value; column++)
            {
                columns[column].Add(value);
            }
        }

        return [.. columns.Select(column => column[..columns[^1].Count].ToArray())];
    }

    // Null at the end of the file, where a number with nothing after it may have lost digits.
    private double? NextNumber()
    {
        var rest = bytes.AsSpan(position).TrimStart(" \t\r\n,"u8);
        int length = rest.IndexOfAny(" \t\r\n,"u8);
        if (length < 0)
        {
            return null;
        }

        position = bytes.Length - rest.Length + length;
        return Utf8Parser.TryParse(rest[..length], out double value, out int used) && used == length
            ? value
            : throw Damaged(Invariant($"line {bytes.AsSpan(0, position).Count((byte)'\n') + 1} holds no number"));
    }

    private string? NextLine()
    {
        int length = bytes.AsSpan(position).IndexOf((byte)'\n');
        if (length is < 0 or > LongestLine)
        {
            return null;
        }

        position += length + 1;
        return Encoding.UTF8.GetString(bytes, position - length - 1, length);
    }

    private NanowattException Damaged(string cause) =>
        source.Error($"this SPICE raw file is damaged: {cause}. Write it again.");
}
