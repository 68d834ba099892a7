namespace Nanowatt.Processes.Measured;

/// <summary>How a netlist calls up a process's transistors. Paths are relative to the folder of the cards.</summary>
internal sealed record ModelCards
{
    private static readonly string[] Statements = [".include", ".inc", ".lib", ".param", ".option", ".options"];

    /// <summary>The lines that come first at every corner.</summary>
    public required IReadOnlyList<string> Common { get; init; }

    /// <summary>The lines that load each corner.</summary>
    public required IReadOnlyDictionary<string, string[]> Corners { get; init; }

    public required string Nmos { get; init; }

    public required string Pmos { get; init; }

    /// <summary>"x" if the devices are subcircuits, "m" if they are models.</summary>
    public required string Element { get; init; }

    /// <summary>The metres that a length of 1 stands for on a device's line.</summary>
    public required double Scale { get; init; }

    /// <summary>How far a source or drain reaches from the gate, in metres.</summary>
    public required double JunctionLength { get; init; }

    /// <summary>The dialect that the cards are read in: ngspice's ngbehavior, or empty for its own.</summary>
    public required string Dialect { get; init; }

    /// <summary>A line that loads or sets up cards. Any other could make the simulator run a command.</summary>
    public static string CheckLine(string line) =>
        !line.Any(char.IsControl)
        && line.Split(' ', 2, StringSplitOptions.TrimEntries) is [var statement, { Length: > 0 }]
        && Statements.Contains(statement, StringComparer.OrdinalIgnoreCase)
            ? line
            : throw new NanowattException(
                $"'{line}' does not load model cards. Give one .include, .lib, .param or .option statement."
            );

    /// <summary>A name that is one word of a netlist.</summary>
    public static string CheckName(string name) =>
        name.Length > 0 && name.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '_' or '-' or '.')
            ? name
            : throw new NanowattException($"'{name}' is not a name. Use letters, digits, '_', '-' and '.'.");

    public static string CheckElement(string element) =>
        element is "x" or "m"
            ? element
            : throw new NanowattException($"'{element}' is no element. Give \"x\" for subcircuits, \"m\" for models.");

    public static string CheckDialect(string dialect) =>
        dialect.All(char.IsAsciiLetterOrDigit)
            ? dialect
            : throw new NanowattException($"'{dialect}' is no dialect. Give a value of ngbehavior, as \"hsa\".");
}
