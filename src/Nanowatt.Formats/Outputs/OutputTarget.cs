using Nanowatt.Formats.Files;
using Nanowatt.Formats.Wfdb;

namespace Nanowatt.Formats.Outputs;

internal enum OutputKind
{
    Csv,
    Wfdb,
    Edf,
    Bdf,
    EventTable,
    Annotations,
}

/// <summary>Where one run's output goes, and in which format, which its ending decides.</summary>
internal sealed record OutputTarget(string Path, OutputKind Kind)
{
    /// <summary>Stands for the name of each recording's file.</summary>
    public const string Placeholder = "{name}";

    public const string SamplesEnding = ".dat";
    public const string BeatsEnding = ".qrs";
    public const string EventsEnding = ".evt";

    /// <summary>Every file that may be written.</summary>
    public IEnumerable<string> Files =>
        Kind == OutputKind.Wfdb ? [Path, With(SamplesEnding), With(BeatsEnding), With(EventsEnding)] : [Path];

    /// <param name="pattern">The path as the user gave it.</param>
    /// <param name="name">What takes the place of <see cref="Placeholder"/>.</param>
    public static OutputTarget Of(string pattern, string name)
    {
        var kind = InputFile.Ends(pattern, LabelFile.EventsEnding)
            ? OutputKind.EventTable
            : System.IO.Path.GetExtension(pattern).ToLowerInvariant() switch
            {
                ".csv" => OutputKind.Csv,
                WfdbHeader.Ending or SamplesEnding => OutputKind.Wfdb,
                ".edf" => OutputKind.Edf,
                ".bdf" => OutputKind.Bdf,
                BeatsEnding or EventsEnding or ".atr" or ".ann" => OutputKind.Annotations,
                _ => throw new NanowattException(
                    pattern,
                    "its ending names no format. Use .csv, .hea (WFDB), .edf or .bdf for the signal, and .qrs or .events.csv for events alone."
                ),
            };

        // A WFDB header parts its fields at spaces, and is ASCII.
        static bool Plain(char letter) => char.IsAsciiLetterOrDigit(letter) || letter is '_' or '-';
        string safe =
            kind == OutputKind.Wfdb
                ? string.Concat(
                    name.Select(letter =>
                        Plain(letter) ? $"{letter}"
                        : char.IsAscii(letter) ? "_"
                        : Invariant($"u{(int)letter:x4}")
                    )
                )
            : name.Trim('.').Length > 0 ? name
            : "_";
        var target = new OutputTarget(pattern.Replace(Placeholder, safe, StringComparison.Ordinal), kind);
        return kind != OutputKind.Wfdb ? target
            : System.IO.Path.GetFileNameWithoutExtension(target.Path) is { Length: > 0 } record && record.All(Plain)
                ? target with
                {
                    Path = target.With(WfdbHeader.Ending),
                }
            : throw new NanowattException(
                pattern,
                "the name of a WFDB record takes only letters, digits, _ and -. Choose another."
            );
    }

    /// <summary>The file of the same name with another ending.</summary>
    public string With(string ending) => System.IO.Path.ChangeExtension(Path, ending);
}
