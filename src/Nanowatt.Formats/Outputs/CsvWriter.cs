using System.Globalization;
using System.Text;
using Nanowatt.Formats.Tables;
using Nanowatt.Signals;

namespace Nanowatt.Formats.Outputs;

/// <summary>
/// Writes a signal as CSV while it streams: the time, each channel's value, and then each channel's raw code if it has
/// one.
/// </summary>
internal sealed class CsvWriter : ISignalSink
{
    private readonly OutputSignal signal;
    private readonly Stream stream;
    private readonly bool values;
    private readonly byte[] line;

    public CsvWriter(OutputSignal signal, Stream stream)
    {
        this.signal = signal;
        this.stream = stream;
        values = signal.IsReferred || !signal.IsCodes;
        var channels = signal.Info.Channels;
        string unit = signal.Unit.Length > 0 ? $" ({signal.Unit})" : "";
        string bits = signal.Info.Codes is { } codes ? Invariant($" ({codes.Bits} bit)") : "";
        string[] headings =
        [
            "time (s)",
            .. values ? channels.Select(name => name + unit) : [],
            .. signal.IsCodes ? channels.Select(name => $"{name} code{bits}") : [],
        ];
        line = new byte[32 * headings.Length];
        WriteRow(stream, headings.Select(Csv.Text));
    }

    /// <summary>Writes events in the form that is read as a reference.</summary>
    public static void WriteEvents(Stream stream, IEnumerable<Annotation> events)
    {
        WriteRow(stream, ["start_s", "duration_s", "kind"]);
        foreach (var found in events)
        {
            WriteRow(
                stream,
                [
                    Csv.Number(Math.Round(found.Time, 6)),
                    Csv.Number(Math.Round(found.Duration, 6)),
                    Csv.Text(found.Label),
                ]
            );
        }
    }

    public void Write(Chunk chunk)
    {
        for (int i = 0; i < chunk.Length; i++)
        {
            double time = signal.TimeOf(chunk, i);
            bool gap = signal.IsGap(time);
            int length = Put(0, time, "G14");
            for (int channel = 0; values && channel < chunk.Channels; channel++)
            {
                length = Put(length, gap ? double.NaN : signal.Value(chunk[channel][i]), "G12");
            }

            for (int channel = 0; signal.IsCodes && channel < chunk.Channels; channel++)
            {
                length = Put(length, gap ? double.NaN : chunk[channel][i], "G12");
            }

            line[length - 1] = (byte)'\n';
            stream.Write(line, 0, length);
        }
    }

    private static void WriteRow(Stream stream, IEnumerable<string> cells) =>
        stream.Write(Encoding.UTF8.GetBytes(string.Join(',', cells) + "\n"));

    private int Put(int at, double number, string format)
    {
        int length = 0;
        if (double.IsFinite(number))
        {
            _ = (number + 0.0).TryFormat(line.AsSpan(at), out length, format, CultureInfo.InvariantCulture);
        }

        line[at + length] = (byte)',';
        return at + length + 1;
    }
}
