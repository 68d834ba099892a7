using Nanowatt.Chains;
using Nanowatt.Parameters;
using Nanowatt.Results;
using Nanowatt.Signals;

namespace Nanowatt.Blocks.Power.Battery;

[BlockType(
    "battery",
    BlockRole.Power,
    "The cell that feeds every block of the chain, and how long it lasts. It passes its input on unchanged."
)]
internal sealed record BatteryParameters : BlockParameters
{
    private const double Hour = 3600;
    private const double Year = 365.25 * 24 * Hour;

    [Parameter("The charge that the cell gives before it is flat.", Unit = "Ah", Min = 1e-9, Max = 1000)]
    public double Capacity { get; init; } = 0.2;

    [Parameter("The cell's mean voltage.", Unit = "V", Min = 0.1, Max = 100)]
    public double Voltage { get; init; } = 3.3;

    [Parameter("The share of the cell's energy that the regulators hand on to the blocks.", Min = 0.01, Max = 1)]
    public double Efficiency { get; init; } = 0.9;

    [Parameter("The share of the capacity that the cell loses by itself in a year.", Max = 12)]
    public double SelfDischarge { get; init; } = 0.01;

    public override Timing? InputTiming => null;

    public override bool TakesManyChannels => true;

    /// <summary>The current that a load takes from the cell.</summary>
    public double Current(double watts) => watts / (Efficiency * Voltage);

    /// <summary>Seconds until the cell is flat.</summary>
    public double Life(double watts) => 1 / ((Current(watts) / (Capacity * Hour)) + (SelfDischarge / Year));

    public override Block Build(BlockContext context) => new Battery(this, context);
}

/// <summary>Reads the whole ledger when the run is over, so its place in the chain does not matter.</summary>
internal sealed class Battery(BatteryParameters cell, BlockContext context) : Block
{
    public override SignalInfo Output => context.Input;

    public override Chunk Process(Chunk input) => input;

    public override IEnumerable<Finding> Findings() =>
        [new BatteryFinding(cell, context.Run.Ledger.Watts(context.Run.Duration), context.Run.Duration)];
}
