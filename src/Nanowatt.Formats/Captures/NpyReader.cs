using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace Nanowatt.Formats.Captures;

/// <summary>Reads NumPy's .npy, versions 1 to 3: a vector, or a matrix whose longer side is time.</summary>
internal static partial class NpyReader
{
    private const int LongestHeader = 1 << 16;

    public static ReadOnlySpan<byte> Magic => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    public static void Read(CaptureSource source, byte[] bytes)
    {
        var (header, dataStart) = Header(bytes);
        var shape = Shape().Match(header);
        var order = Order().Match(header);
        if (!shape.Success || !order.Success)
        {
            throw source.Error("its .npy header is cut short or damaged. Save it again with numpy.save.");
        }

        if (Descriptor().Match(header) is not { Success: true } type)
        {
            throw source.Error(
                "its array is not of plain real numbers. "
                    + "Save one field or part of it, as in numpy.save(file, data.real.astype(float))."
            );
        }

        var statedSides = shape
            .Groups["side"]
            .Captures.Select(side => double.Parse(side.Value, CultureInfo.InvariantCulture));
        double[] sides = [.. statedSides.Where(side => side != 1)];
        if (sides.Length is 0 or > 2 || sides.Contains(0))
        {
            throw source.Error("its array is neither a vector of samples nor a matrix of them. Save one of those.");
        }

        source.CheckSize(sides.Max(), sides.Length == 1 ? 1 : sides.Min());
        int rows = (int)sides.Max(),
            columns = sides.Length == 1 ? 1 : (int)sides.Min();
        string code = type.Groups["code"].Value;
        var format = new SampleFormat(code[0] == 'b' ? 'u' : code[0], code[1] - '0', type.Groups["order"].Value == ">");
        var data = bytes.AsSpan(dataStart);
        if (data.Length < (long)rows * columns * format.Bytes)
        {
            throw source.Error(
                Invariant($"it is cut short: its header promises {rows * columns:N0} numbers, ")
                    + Invariant($"and it holds {data.Length / format.Bytes:N0}. Copy or save it again.")
            );
        }

        bool columnMajor = order.Groups[1].Value == "True";
        bool timeIsFirst = sides[0] == rows;
        bool interleaved = timeIsFirst != columnMajor;
        int columnStride = (interleaved ? 1 : rows) * format.Bytes;
        int rowStride = (interleaved ? columns : 1) * format.Bytes;
        for (int column = 0; column < columns; column++)
        {
            double[] values = format.Read(data[(column * columnStride)..], rows, rowStride);
            source.Traces.Add(new Trace(Invariant($"column {column + 1}"), values));
        }
    }

    // Empty if it is cut short or too long. Version 1 gives its length in two bytes, and later ones in four.
    private static (string Text, int End) Header(byte[] bytes)
    {
        if (bytes.Length < 12)
        {
            return ("", 0);
        }

        bool version1 = bytes[6] == 1;
        int start = version1 ? 10 : 12;
        long length = version1
            ? BinaryPrimitives.ReadUInt16LittleEndian(bytes.AsSpan(8))
            : BinaryPrimitives.ReadUInt32LittleEndian(bytes.AsSpan(8));
        if (length > Math.Min(LongestHeader, bytes.Length - start))
        {
            return ("", 0);
        }

        return (Encoding.Latin1.GetString(bytes, start, (int)length), start + (int)length);
    }

    [GeneratedRegex("""['"]descr['"]\s*:\s*['"](?<order>[<>|=]?)(?<code>b1|[iu][1248]|f[248])['"]""")]
    private static partial Regex Descriptor();

    [GeneratedRegex("""['"]fortran_order['"]\s*:\s*(True|False)""")]
    private static partial Regex Order();

    [GeneratedRegex("""['"]shape['"]\s*:\s*\((?>\s*(?<side>[0-9]+)L?\s*,?)*\)""")]
    private static partial Regex Shape();
}
