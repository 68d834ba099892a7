using System.Globalization;

namespace Nanowatt.Formats.Exports.Verilog;

/// <summary>The inside of a converter's module, and what its bench is to find.</summary>
/// <param name="Bits">Of its code.</param>
/// <param name="Latency">The clock edges from the sample to the code.</param>
/// <param name="Body">Its declarations and processes.</param>
/// <param name="Volts">The bench's inputs.</param>
/// <param name="Slopes">Their slopes; null if the module takes none.</param>
/// <param name="Codes">What the block itself gives for them.</param>
internal sealed record ConverterModel(
    int Bits,
    int Latency,
    string Body,
    double[] Volts,
    double[]? Slopes,
    double[] Codes
)
{
    /// <summary>The bench's sine, in radians a sample: the golden section spreads any count over the range.</summary>
    public const double Turn = Math.PI * 0.3819660112501051;

    /// <summary>A literal of type real that reads back as the same double.</summary>
    public static string Real(double number)
    {
        string digits = number.ToString("R", CultureInfo.InvariantCulture).Replace('E', 'e');
        return digits.AsSpan().ContainsAny('.', 'e') ? digits : digits + ".0";
    }

    /// <summary>Statements, one to a line of an initial block.</summary>
    public static string Lines(int count, Func<int, FormattableString> line) =>
        string.Join('\n', Enumerable.Range(0, count).Select(i => "    " + Invariant(line(i))));
}
