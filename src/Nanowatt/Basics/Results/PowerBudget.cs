namespace Nanowatt.Results;

/// <summary>Mean power in watts: in all, by block, and by each block's parts.</summary>
public sealed class PowerBudget
{
    private PowerBudget(Metrics power)
    {
        var parts = power.Within("parts") ?? new Metrics();
        Total = power.Number("total_w") ?? double.NaN;
        Blocks = Watts(power.Within("blocks"));
        Parts = parts.Names.ToDictionary(
            block => block,
            IReadOnlyDictionary<string, double> (block) => Watts(parts.Within(block))
        );
    }

    /// <summary>The whole chain's.</summary>
    public double Total { get; }

    /// <summary>That of each block which draws any: Blocks["adc"].</summary>
    public IReadOnlyDictionary<string, double> Blocks { get; }

    /// <summary>That of each part of those blocks: Parts["adc"]["comparator"].</summary>
    public IReadOnlyDictionary<string, IReadOnlyDictionary<string, double>> Parts { get; }

    /// <summary>The power in a result's figures; null if they hold none.</summary>
    internal static PowerBudget? In(Metrics result) => result.Within("power") is { } power ? new(power) : null;

    private static Dictionary<string, double> Watts(Metrics? group) =>
        group?.Names.ToDictionary(name => name, name => group.Number(name) ?? double.NaN) ?? [];
}
