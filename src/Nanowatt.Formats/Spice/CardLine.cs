using System.Text.RegularExpressions;

namespace Nanowatt.Formats.Spice;

/// <summary>The file that an .include or .lib line names, relative to the folder of the model cards.</summary>
internal static partial class CardLine
{
    /// <summary>The full path of the line's file; null if it names none.</summary>
    public static string? FileOf(string line, string folder) =>
        Loads().Match(line) is { Success: true } match ? Path.GetFullPath(Path.Combine(folder, Named(match))) : null;

    /// <summary>The line with its file's path under <paramref name="folder"/>.</summary>
    public static string Resolve(string line, string folder) =>
        Loads().Match(line) is { Success: true } match
            ? $"{match.Groups["statement"]} \"{Path.Combine(folder, Named(match))}\"{line[match.Length..]}"
            : line;

    private static string Named(Match match) => match.Groups["file"].Value;

    [GeneratedRegex(
        """^(?<statement>\.include|\.inc|\.lib) +("(?<file>[^"]+)"|'(?<file>[^']+)'|(?<file>\S+))""",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Loads();
}
