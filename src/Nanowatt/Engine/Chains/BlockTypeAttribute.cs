namespace Nanowatt.Chains;

/// <summary>What a block does in a chain.</summary>
internal enum BlockRole
{
    /// <summary>Generates a signal with known truth, and says what recordings the chain expects.</summary>
    Source,
    Sensor,
    FrontEnd,
    Converter,
    Digital,
    Detector,
    Stimulation,

    /// <summary>Radios, batteries and other loads.</summary>
    Power,
}

/// <summary>Registers a record of <see cref="BlockParameters"/> or <see cref="SourceParameters"/> under its name in chain files.</summary>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
internal sealed class BlockTypeAttribute(string name, BlockRole role, string summary) : Attribute
{
    public string Name => name;

    public BlockRole Role => role;

    public string Summary => summary;
}
