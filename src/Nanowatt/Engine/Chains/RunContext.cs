using Nanowatt.Signals;

namespace Nanowatt.Chains;

/// <summary>
/// What the blocks of one run share: the die, the stretch of the recording, the ledgers and the warnings.
/// </summary>
internal sealed class RunContext
{
    private readonly List<string> warnings = [];
    private readonly List<(string Block, DataMeter Meter)> meters = [];

    /// <summary>The die.</summary>
    public long Seed { get; init; } = 1;

    public bool Ideal { get; init; }

    /// <summary>Where the run starts, in the recording's seconds.</summary>
    public double Start { get; init; }

    /// <summary>The run's length in seconds.</summary>
    public required double Duration { get; init; }

    /// <summary>The recording, for a block that reads a side channel such as SpO2; null on the bench.</summary>
    public Recording? Recording { get; init; }

    /// <summary>
    /// The first of the channels of <see cref="Recording"/> that feed the chain, and the factor from its unit to the
    /// chain's.
    /// </summary>
    public (int Index, double Scale) Lead { get; init; } = (0, 1);

    /// <summary>The whole recording's labels; null if it has none.</summary>
    public IReadOnlyList<Annotation>? Reference => Recording?.Reference;

    /// <summary>Whether a report will be written, so that blocks keep traces for their plots.</summary>
    public bool KeepsTraces { get; init; }

    /// <summary>
    /// The top-level JSON keys that are wanted, as "power"; null for all. Work that serves only others may be left out.
    /// </summary>
    public IReadOnlySet<string>? Wanted { get; init; }

    /// <summary>
    /// Where the recording had no valid samples, up to the piece being processed. Blocks get the last valid value
    /// there, never NaN.
    /// </summary>
    public Intervals Gaps { get; } = new();

    /// <summary>
    /// False where neither the power nor a block such as a battery needs the ledger, so that costly counting may be
    /// left out. The chain sets it.
    /// </summary>
    public bool CountsEnergy { get; set; } = true;

    /// <summary>False where nothing reads areas, sizes or violations, so that blocks may skip reporting them.</summary>
    public bool ChecksDesign => Wanted is null || Array.Exists(DesignFinding.Keys, Wanted.Contains);

    /// <summary>What the blocks have said of their circuits.</summary>
    public List<BlockDesign> Designs { get; } = [];

    public EnergyLedger Ledger { get; } = new();

    public IReadOnlyList<(string Block, DataMeter Meter)> DataMeters => meters;

    public IReadOnlyList<string> Warnings => warnings;

    /// <summary>What each block has put on the ports that it drives.</summary>
    public Dictionary<(string Block, Port Port), object> Ports => field ??= [];

    public bool Wants(string key) => Wanted?.Contains(key) ?? true;

    public BlockDesign DesignOf(string block)
    {
        var design = Designs.Find(known => known.Block == block);
        if (design is null)
        {
            design = new BlockDesign(block);
            Designs.Add(design);
        }

        return design;
    }

    public void Warn(string message)
    {
        if (!warnings.Contains(message))
        {
            warnings.Add(message);
        }
    }

    public DataMeter DataMeter(string block)
    {
        if (meters.Count == 0 || meters[^1].Block != block)
        {
            meters.Add((block, new DataMeter()));
        }

        return meters[^1].Meter;
    }
}
