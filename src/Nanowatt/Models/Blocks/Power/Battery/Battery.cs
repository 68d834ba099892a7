using Nanowatt.Chains;
using Nanowatt.Circuits;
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

    [Parameter(
        "The fresh cell's internal resistance; auto is a coin cell's: 10 Ω at 200 mAh, and more for a smaller one.",
        Unit = "Ω",
        Max = 1e6
    )]
    public double? Resistance { get; init; }

    [Parameter("The least voltage that the regulators work from; auto is 2/3 of voltage.", Unit = "V", Max = 100)]
    public double? Cutoff { get; init; }

    [Parameter("The current that the regulators take from the cell with no load.", Unit = "A", Max = 1e-2)]
    public double RegulatorCurrent { get; init; } = 0.3e-6;

    public override Timing? InputTiming => null;

    public override bool TakesManyChannels => true;

    /// <summary>The resistance goes inversely with the electrodes' area, and the capacity with their volume.</summary>
    public double FreshResistance => Resistance ?? (10 * Math.Pow(0.2 / Capacity, 2.0 / 3));

    /// <summary>Where the supply fails. Under half its voltage, more current draws less power from a cell.</summary>
    public double LeastVoltage => Math.Max(Voltage / 2, Cutoff ?? (Voltage * 2 / 3));

    /// <summary>The current that a load takes from the cell.</summary>
    public double Current(double watts) => (watts / (Efficiency * Voltage)) + RegulatorCurrent;

    /// <summary>
    /// The share of the capacity that is given before a peak pulls the cell down to its least voltage. The resistance
    /// rises inversely with the charge that is left.
    /// </summary>
    public double UsableShare(double peakWatts)
    {
        double current = (peakWatts / (Efficiency * LeastVoltage)) + RegulatorCurrent;
        return Math.Max(0, 1 - (current * FreshResistance / (Voltage - LeastVoltage)));
    }

    /// <summary>Seconds until the supply fails.</summary>
    public double Life(double watts, double peakWatts) =>
        UsableShare(peakWatts) / ((Current(watts) / (Capacity * Hour)) + (SelfDischarge / Year));

    public override string? Conflict() =>
        Cutoff >= Voltage ? "cutoff is not below voltage, so the regulators never work. Lower cutoff." : null;

    public override Block Build(BlockContext context) => new Battery(this, context);
}

/// <summary>Reads the whole ledger when the run is over, so its place in the chain does not matter.</summary>
internal sealed class Battery(BatteryParameters cell, BlockContext context) : Block
{
    public override SignalInfo Output => context.Input;

    public override Chunk Process(Chunk input) => input;

    public override IEnumerable<Finding> Findings()
    {
        var run = context.Run;
        double peak = PeakLoad.Of(run);
        context.Sizing("resistance_ohm", cell.FreshResistance);
        if (cell.UsableShare(peak) == 0)
        {
            context.Violation(
                "sag",
                $"a peak of {Quantity.Format(peak, "W")} pulls even the fresh cell, of "
                    + $"{Quantity.Format(cell.FreshResistance, "Ω")}, under {Quantity.Format(cell.LeastVoltage, "V")}. "
                    + "Take a larger cell or one of less resistance, or lower the peak."
            );
        }

        return [new BatteryFinding(cell, run.Ledger.Watts(run.Duration), peak, run.Duration)];
    }
}
