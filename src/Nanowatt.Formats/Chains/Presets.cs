using Nanowatt.Chains;

namespace Nanowatt.Formats.Chains;

/// <summary>The chain files that come with Nanowatt.</summary>
public static class Presets
{
    private const string Folder = "presets/";

    /// <summary>Their names, sorted.</summary>
    public static IReadOnlyList<string> Names { get; } = Embedded(Folder);

    /// <summary>A preset as a chain.</summary>
    /// <exception cref="NanowattException">There is no such preset.</exception>
    public static Chain Load(string name) => new ChainReader().Preset(name);

    /// <summary>A preset's chain file, which says where each value comes from.</summary>
    /// <exception cref="NanowattException">There is no such preset.</exception>
    public static string Text(string name) =>
        EmbeddedText(
            Folder
                + (
                    Find(name)
                    ?? throw new NanowattException($"there is no preset '{name}'. {Spelling.Suggest(name, Names)}")
                )
        );

    /// <summary>The preset with this name in any letter case; null if there is none.</summary>
    public static string? Find(string name) =>
        Names.FirstOrDefault(known => known.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase));

    /// <summary>The names of the files embedded from a folder, sorted.</summary>
    internal static string[] Embedded(string folder) =>
        [
            .. typeof(Presets)
                .Assembly.GetManifestResourceNames()
                .Where(name => name.StartsWith(folder, StringComparison.Ordinal))
                .Select(name => name[folder.Length..])
                .Order(StringComparer.Ordinal),
        ];

    internal static string EmbeddedText(string resource)
    {
        using var reader = new StreamReader(typeof(Presets).Assembly.GetManifestResourceStream(resource)!);
        return reader.ReadToEnd();
    }
}
