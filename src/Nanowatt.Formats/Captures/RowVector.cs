using System.Buffers;
using System.Globalization;
using Nanowatt.Formats.Files;

namespace Nanowatt.Formats.Captures;

/// <summary>Reads a file that is one long line of numbers, as MATLAB saves a row vector.</summary>
internal static class RowVector
{
    private const int FewestCharacters = 256;
    private const int MostBytes = 256 << 20;

    private static readonly SearchValues<char> Numeric = SearchValues.Create("0123456789+-.eE,; \t");

    /// <summary>The samples; null for any other file.</summary>
    public static double[]? Read(CaptureSource source)
    {
        using var text = TextFile.Open(source.Path);
        char[] head = new char[FewestCharacters];
        if (text.ReadBlock(head) < head.Length || head.AsSpan().ContainsAnyExcept(Numeric) || InputFile.Length(source.Path) > MostBytes)
        {
            return null;
        }

        var line = (new string(head) + text.ReadToEnd()).AsSpan().TrimEnd("\r\n,; \t").Trim();
        if (line.ContainsAny('\r', '\n'))
        {
            return null;
        }

        // Beside semicolons or tabs, a comma is the decimal mark, and fails to parse.
        char separator = line.Contains(';') ? ';' : line.Contains('\t') ? '\t' : line.Contains(',') ? ',' : ' ';
        source.CheckSize(separator == ' ' ? line.Length / 8 : line.Count(separator));
        List<double> samples = [];
        foreach (var cell in line.Split(separator))
        {
            if (double.TryParse(line[cell], NumberStyles.Float, CultureInfo.InvariantCulture, out double sample))
            {
                samples.Add(sample);
            }
            else if (separator != ' ' || !line[cell].IsEmpty)
            {
                return null;
            }
        }

        return [.. samples];
    }
}
