namespace Nanowatt.Formats.Exports;

/// <summary>What of a design is exported, and how it is to be tried.</summary>
public sealed record ExportOptions
{
    /// <summary>The die, whose mismatch the export holds.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>
    /// The block to export; null for the converter, or else the front end. A specification then has all.
    /// </summary>
    public string? Block { get; init; }

    /// <summary>The folder of the process's model cards, which a transistor netlist includes.</summary>
    public string? Models { get; init; }

    /// <summary>How many conversions a converter's bench makes; null for the format's default.</summary>
    public int? Conversions { get; init; }
}
