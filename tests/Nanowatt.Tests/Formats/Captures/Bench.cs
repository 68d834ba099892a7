using System.Globalization;
using Nanowatt.Formats.Captures;

namespace Nanowatt.Tests.Formats.Captures;

/// <summary>The codes of an ideal converter, to be saved in one way or another and read back.</summary>
internal static class Bench
{
    public const int Length = 1024;

    /// <summary>10-bit codes from 0 up.</summary>
    public static int[] Codes { get; } = Sine(10, Length);

    public static int[] Sine(int bits, int length, double tone = 0.0371) =>
        [.. Rig.Sine(tone, 0.495, 1, length, 0.4).Select(volts => (int)Math.Floor(Math.ScaleB(volts + 0.5, bits)))];

    /// <summary>A line for each code, from the code and its index.</summary>
    public static string Rows(Func<int, int, FormattableString> row, int[]? codes = null) =>
        string.Concat(
            (codes ?? Codes).Select((code, index) => row(code, index).ToString(CultureInfo.InvariantCulture) + "\n")
        );

    public static string Bits(int code, string separator = ",", int bits = 10) =>
        string.Join(separator, code.ToString($"B{bits}", CultureInfo.InvariantCulture).ToCharArray());

    public static double[] Doubles(this IEnumerable<int> codes) => [.. codes.Select(code => (double)code)];

    public static double[] Samples(string path, CaptureOptions? options = null) =>
        CaptureFile.Read(path, options).Samples.ToArray();
}
