namespace Nanowatt.Chains;

/// <summary>What one block says of its own circuit: its area, its sizes, and the rules that it breaks.</summary>
internal sealed class BlockDesign(string block)
{
    public string Block => block;

    public double Area { get; set; }

    public OrderedDictionary<string, double> Sizes { get; } = [];

    public List<Violation> Violations { get; } = [];

    public List<Margin> Margins { get; } = [];
}

/// <summary>A limit that a design was held to: what it needs, and what it has.</summary>
internal sealed record Margin(string What, double Needed, double Available, string Unit)
{
    /// <summary>What is to spare, as a share of the need; negative where the limit is broken.</summary>
    public double Spare => (Available - Needed) / Math.Abs(Needed);
}
