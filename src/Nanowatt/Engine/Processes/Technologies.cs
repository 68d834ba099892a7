using System.Collections.Concurrent;
using System.Globalization;
using Nanowatt.Processes.Generic;
using Nanowatt.Processes.Measured;

namespace Nanowatt.Processes;

/// <summary>The processes that come with Nanowatt.</summary>
internal static class Technologies
{
    public const string Default = "180nm";

    private static readonly ConcurrentDictionary<string, Technology?> Known = new();

    /// <summary>The measured processes, and the common ones among the generic nodes.</summary>
    public static IReadOnlyList<string> Listed =>
        ["sky130", "gf180", "28nm", "40nm", "65nm", "90nm", "130nm", "180nm", "350nm"];

    /// <summary>The built-in process with a name, as "sky130" or "65 nm"; null if there is none.</summary>
    public static Technology? Find(string name) =>
        Known.GetOrAdd(name.Replace(" ", "", StringComparison.Ordinal).ToLowerInvariant(), Make);

    private static Technology? Make(string name)
    {
        if (
            name.EndsWith("nm", StringComparison.Ordinal)
            && int.TryParse(name[..^2], NumberStyles.None, CultureInfo.InvariantCulture, out int nanometres)
        )
        {
            return nanometres is >= GenericNode.Smallest and <= GenericNode.Largest
                ? new GenericNode(nanometres)
                : null;
        }

        return Embedded(name);
    }

    // A method of its own, so that a run in a generic node never loads the JSON reader.
    private static Technology? Embedded(string name)
    {
        using var stream = typeof(Technologies).Assembly.GetManifestResourceStream($"processes/{name}");
        if (stream is null)
        {
            return null;
        }

        using var reader = new StreamReader(stream);
        return MeasuredTechnology.Parse(reader.ReadToEnd(), name);
    }
}
