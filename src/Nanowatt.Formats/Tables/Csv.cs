using System.Globalization;

namespace Nanowatt.Formats.Tables;

/// <summary>
/// Cells of the CSV files that are written: commas, decimal points, and text that no spreadsheet takes for a formula.
/// </summary>
internal static class Csv
{
    /// <summary>
    /// A text as one cell, on one line. An apostrophe goes before what could start a formula, also after a semicolon,
    /// which some spreadsheets split at.
    /// </summary>
    public static string Text(string text)
    {
        string line = string.Concat(text.Select(letter => char.IsControl(letter) ? ' ' : letter));
        line = string.Join(';', line.Split(';').Select(KeptAsText));
        return line.AsSpan().ContainsAny(",;\"") ? $"\"{line.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : line;
    }

    /// <summary>A number that reads back exactly; an empty cell for what is undefined.</summary>
    public static string Number(double? value) =>
        value is { } number && double.IsFinite(number) ? number.ToString("R", CultureInfo.InvariantCulture) : "";

    /// <summary>The text of a cell that has lost its outer quotes: undoes <see cref="Text"/>.</summary>
    public static string Unescape(ReadOnlySpan<char> cell) =>
        (cell is ['\'', '=' or '+' or '-' or '@', ..] ? cell[1..] : cell)
            .ToString()
            .Replace("\"\"", "\"", StringComparison.Ordinal);

    private static string KeptAsText(string part) =>
        part.AsSpan().TrimStart(" \"") is ['=' or '+' or '-' or '@', ..] ? "'" + part : part;
}
