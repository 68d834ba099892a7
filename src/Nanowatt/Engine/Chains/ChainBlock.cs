namespace Nanowatt.Chains;

/// <summary>A block in a chain. <paramref name="Input"/> names the block that feeds it; null for that above.</summary>
internal sealed record ChainBlock(string Name, BlockParameters Parameters, string? Input = null)
{
    /// <summary>The type of its parameters, unless they stand in for another block's.</summary>
    public BlockType Type
    {
        get => field ?? BlockType.Of(Parameters);
        init;
    }

    /// <summary>The blocks whose ports it listens to; null for the nearest above it that drives each.</summary>
    public IReadOnlyList<string>? Listens { get; init; }
}
