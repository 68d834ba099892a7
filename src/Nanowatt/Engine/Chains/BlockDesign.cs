namespace Nanowatt.Chains;

/// <summary>What one block says of its own circuit: its area, its sizes, and the rules that it breaks.</summary>
internal sealed class BlockDesign(string block)
{
    public string Block => block;

    public double Area { get; set; }

    public OrderedDictionary<string, double> Sizes { get; } = [];

    public List<Violation> Violations { get; } = [];
}
