using Nanowatt.Formats.Chains;
using Nanowatt.Formats.Files;
using Nanowatt.Processes;
using Nanowatt.Results;
using Nanowatt.Signals;

namespace Nanowatt.Formats.Processes;

/// <summary>A process's figures at one supply, corner and temperature.</summary>
public sealed class ProcessSheet
{
    private ProcessSheet(Process process, double supply)
    {
        var figures = new ProcessFigures(process, supply);
        Metrics = figures.Metrics();
        Page = new Page(process.Name) { Sections = [.. figures.Sections()] };
        Warnings = [.. figures.Warnings()];
    }

    /// <summary>
    /// The built-in processes, each with its name, kind and description. A few stand for the generic nodes.
    /// </summary>
    public static IEnumerable<string[]> BuiltIn =>
        Technologies
            .Listed.Select(name => Technologies.Find(name)!)
            .Select(technology =>
                new[]
                {
                    technology.Name,
                    technology.IsEstimate ? "estimate" : "measured",
                    $"{Quantity.Format(technology.Rules.Supply, "V")}, "
                        + $"{Quantity.Format(technology.Rules.ShortLength, "m")}"
                        + $" gates; corners {string.Join(", ", technology.Corners)}",
                }
            );

    /// <summary>The figures as JSON has them.</summary>
    public Metrics Metrics { get; }

    /// <summary>The figures for people.</summary>
    public Page Page { get; }

    /// <summary>Why they may not hold.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>Whether a text is a built-in process's name or, by its ending, the path of a process file.</summary>
    public static bool IsProcess(string nameOrPath) =>
        InputFile.Ends(nameOrPath, ".json") || Technologies.Find(nameOrPath) is not null;

    /// <summary>The figures of a built-in process or a process file. What is left out is nominal.</summary>
    /// <exception cref="NanowattException">There is no such process, corner or temperature.</exception>
    public static ProcessSheet Of(
        string nameOrPath,
        double? supply = null,
        string? corner = null,
        double? celsius = null
    )
    {
        var technology = Technologies.Find(nameOrPath) ?? ProcessFiles.Open(nameOrPath);
        var process = technology.At(
            corner?.ToLowerInvariant() ?? Technology.Typical,
            celsius ?? Technology.RoomTemperature
        );
        return new ProcessSheet(process, supply ?? process.Supply);
    }
}
