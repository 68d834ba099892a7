namespace Nanowatt.Chains;

/// <summary>What a block does in a chain.</summary>
public enum BlockRole
{
    /// <summary>Generates a signal with known truth, and says what recordings the chain expects.</summary>
    Source,

    /// <summary>Turns a physical quantity into a voltage or a current.</summary>
    Sensor,

    /// <summary>Amplifies or filters an analog signal.</summary>
    FrontEnd,

    /// <summary>Turns an analog signal into codes or events.</summary>
    Converter,

    /// <summary>Works on codes.</summary>
    Digital,

    /// <summary>Finds beats, apneas, breaths or the like.</summary>
    Detector,

    /// <summary>Drives a current into the body.</summary>
    Stimulation,

    /// <summary>Radios, batteries and other loads.</summary>
    Power,
}

/// <summary>
/// Registers a record of <see cref="BlockParameters"/> or <see cref="SourceParameters"/> under its name in chain files.
/// </summary>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class BlockTypeAttribute(string name, BlockRole role, string summary) : Attribute
{
    /// <summary>The name in chain files.</summary>
    public string Name => name;

    /// <summary>What the block does.</summary>
    public BlockRole Role => role;

    /// <summary>What it is, in a sentence.</summary>
    public string Summary => summary;
}
