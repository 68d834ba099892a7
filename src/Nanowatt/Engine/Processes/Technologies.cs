using System.Collections.Concurrent;
using System.Globalization;
using Nanowatt.Processes.Generic;

namespace Nanowatt.Processes;

/// <summary>The processes that come with Nanowatt.</summary>
internal static class Technologies
{
    public const string Default = "180nm";

    private static readonly ConcurrentDictionary<string, Technology?> Known = new();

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

        return null;
    }
}
