using Nanowatt.Parameters;

namespace Nanowatt.Processes;

/// <summary>A chain's [process] table.</summary>
internal sealed record ProcessSettings : ParameterSet
{
    /// <summary>The name of the table, and the prefix of its keys.</summary>
    public const string Name = "process";

    [Parameter("sky130, gf180, a generic node such as 65nm, or a file from `nanowatt characterize`.")]
    public string Use { get; init; } = Technologies.Default;

    [Parameter("The process corner.")]
    public string Corner { get; init; } = Technology.Typical;

    [Parameter("The junction temperature.", Unit = "°C", Min = -40, Max = 125)]
    public double Temperature { get; init; } = Technology.RoomTemperature;

    /// <summary>What <see cref="Use"/> names.</summary>
    public Technology Technology { get; init; } = Technologies.Find(Technologies.Default)!;

    /// <exception cref="NanowattException">The process has no such corner.</exception>
    public Process Process => Technology.At(Corner.ToLowerInvariant(), Temperature);
}
