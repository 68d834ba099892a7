using System.Globalization;
using System.Text.Unicode;
using Nanowatt.Signals;

namespace Nanowatt.Formats.Outputs;

/// <summary>
/// Writes a signal's first channel as a circuit simulator's stimulus: seconds from 0 and a value on each line. There is
/// no heading, since ngspice, Spectre and LTspice mark comments differently.
/// </summary>
internal sealed class PwlWriter(Stream stream) : ISignalSink
{
    public void Write(Chunk chunk)
    {
        Span<byte> line = stackalloc byte[64];
        var values = chunk[0];
        for (int i = 0; i < values.Length; i++)
        {
            double time = (chunk.Position + i) / chunk.Info.Rate;
            Utf8.TryWrite(line, CultureInfo.InvariantCulture, $"{time:G14} {values[i] + 0.0:G10}\n", out int length);
            stream.Write(line[..length]);
        }
    }
}
