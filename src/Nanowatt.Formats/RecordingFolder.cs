using Nanowatt.Formats.Edf;
using Nanowatt.Formats.Files;
using Nanowatt.Formats.Tables;
using Nanowatt.Formats.Wfdb;

namespace Nanowatt.Formats;

/// <summary>Finds the recordings in a folder. A damaged one is kept, so that opening it names the fault.</summary>
internal static class RecordingFolder
{
    private const int MostNamed = 5;

    /// <summary>A folder's recordings in order of name; if it has none itself, those of the folders in it.</summary>
    public static List<string> List(string folder, RecordingFileOptions options, ICollection<string> warnings)
    {
        List<string> found = [];
        Collect(folder, options, found, warnings);
        return found;
    }

    private static void Collect(
        string folder,
        RecordingFileOptions options,
        List<string> found,
        ICollection<string> warnings
    )
    {
        var files = Visible(Directory.GetFiles(folder));
        var segments = files.Where(file => InputFile.Ends(file, WfdbHeader.Ending)).SelectMany(Segments).ToHashSet();
        var own = files.FindAll(file =>
            Path.GetExtension(file).ToLowerInvariant() switch
            {
                WfdbHeader.Ending => !segments.Contains(Path.GetFileNameWithoutExtension(file)),
                ".edf" or ".bdf" or ".rec" => Try(
                    () =>
                        new EdfHeader(file).Signals.TrueForAll(signal => !signal.IsAnnotations)
                        || new EdfHeader(file).Waveforms.Count > 0,
                    true
                ),
                ".wav" => true,
                _ => false,
            }
        );
        var tables = files.FindAll(file =>
            FileKinds.HasTableEnding(file)
            && !InputFile.Ends(file, LabelFile.EventsEnding)
            && !(options.Reference is { } reference && InputFile.Ends(file, Path.GetFileName(reference)))
        );
        bool mixed = own.Count > 0;
        own.AddRange(
            tables.Where(table =>
                Try(() => HoldsSamples(TableFile.Open(table, options.DecimalMark), options, mixed), !mixed)
            )
        );
        found.AddRange(own.Order(StringComparer.Ordinal));
        if (tables.Except(own).ToList() is { Count: > 0 } others)
        {
            warnings.Add(
                $"{folder}: passed over {Names(others)}, which did not look like samples{(options.Rate is null ? " with a time column" : "")}."
            );
        }

        var inner = Visible(Directory.GetDirectories(folder));
        if (own.Count == 0)
        {
            inner
                .FindAll(path => new DirectoryInfo(path).LinkTarget is null)
                .ForEach(path => Collect(path, options, found, warnings));
        }
        else if (inner.Count > 0)
        {
            warnings.Add($"{folder}: the folders in it were passed over ({Names(inner)}). Name them to run them too.");
        }
    }

    // Beside other recordings, numbers with no times and no rate are more likely results or notes.
    private static bool HoldsSamples(TableFile table, RecordingFileOptions options, bool mixed) =>
        TableRecording.Signals(table).Count > 0
        && !new EventTable(table).IsClear
        && (
            table.TimeColumn is not null
            || (
                table.Columns.All(column => column.Kind != CellKind.Text)
                && (!mixed || (options.Rate ?? TableRecording.StatedRate(table)) is not null)
            )
        );

    private static IEnumerable<string> Segments(string header) =>
        Try(() => WfdbHeader.Read(header).Segments, [])
            .Select(segment => segment.Name.Split('/')[^1])
            .Where(name => name != Path.GetFileNameWithoutExtension(header));

    // Excel's lock files start with ~$.
    private static List<string> Visible(string[] paths) =>
        [
            .. paths
                .Where(path => Path.GetFileName(path) is not (['.', ..] or ['~', '$', ..]))
                .Order(StringComparer.Ordinal),
        ];

    private static string Names(List<string> paths) =>
        string.Join(", ", paths.Take(MostNamed).Select(Path.GetFileName))
        + (paths.Count > MostNamed ? $" and {paths.Count - MostNamed} more" : "");

    private static T Try<T>(Func<T> read, T otherwise)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (NanowattException.IsUserError(error))
        {
            return otherwise;
        }
    }
}
