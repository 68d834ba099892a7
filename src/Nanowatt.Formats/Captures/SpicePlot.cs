namespace Nanowatt.Formats.Captures;

/// <summary>One analysis of a SPICE raw file.</summary>
/// <param name="Name">As "AC Analysis".</param>
/// <param name="Variables">What was saved; the first is the time or the frequency.</param>
/// <param name="Points">How many points its header promises.</param>
/// <param name="IsComplex">Whether each variable has two columns, the real and the imaginary part.</param>
/// <param name="IsBinary">Whether the values are not text.</param>
internal sealed record SpicePlot(
    string Name,
    List<(string Name, string Type)> Variables,
    long Points,
    bool IsComplex,
    bool IsBinary
)
{
    public double[][] Columns { get; init; } = [];

    public bool IsTransient => !IsComplex && Variables[0].Type == "time";
}
