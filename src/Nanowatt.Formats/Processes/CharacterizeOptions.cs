namespace Nanowatt.Formats.Processes;

/// <summary>How model cards are measured.</summary>
public sealed record CharacterizeOptions
{
    /// <summary>The simulator's path, or its name on PATH.</summary>
    public string Ngspice { get; init; } = Spice.Ngspice.DefaultProgram;

    /// <summary>How many simulators run at once, each on one corner.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>Is told, from any thread, each share (0 to 1) of the work that is finished.</summary>
    public Action<double>? Advance { get; init; }
}
