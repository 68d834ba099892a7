using Nanowatt.Blocks.Converters.Sar;

namespace Nanowatt.Formats.Exports.Sar;

/// <summary>What of a SAR's parameters a netlist can hold.</summary>
internal static class SarScope
{
    /// <summary>The design without the values that stand for no transistor, each of which gets a warning.</summary>
    /// <exception cref="NanowattException">It needs a circuit that the netlist does not have.</exception>
    public static SarParameters Bare(ExportJob job, SarParameters given)
    {
        if ((given.Conflict() ?? Obstacle(given)) is { } trouble)
        {
            throw new NanowattException($"block '{job.Block.Name}'", trouble);
        }

        void LeaveOut(bool isGiven, string what)
        {
            if (isGiven)
            {
                job.Warnings.Add($"{job.Block.Name}: the netlist and its prediction leave out {what}.");
            }
        }

        LeaveOut(
            given.ComparatorCurrent > 0,
            "the preamplifier of `comparator_current`; latches alone reach the noise"
        );
        LeaveOut(given.ClockCycles > given.Decisions + 1, "the counter of `clocks`; the bench pauses the clock");
        LeaveOut(given.ComparatorOffset != 0, "`comparator_offset`");
        LeaveOut(given.Jitter > 0, "`jitter`");
        LeaveOut(given.HoldLeakage is not null, "the given `hold_leakage`");
        LeaveOut(given.DacTimeConstant is not null, "the given `dac_time_constant`");
        LeaveOut(given.LatchCapacitance is not null, "the given `latch_capacitance`");
        LeaveOut(given.LogicCapacitance is not null, "the given `logic_capacitance`");
        LeaveOut(given.Leakage is not null, "the given `leakage`");
        LeaveOut(given.SwitchCapacitance == 0, "a `switch_capacitance` of 0");
        return given with
        {
            ComparatorCurrent = 0,
            ComparatorOffset = 0,
            Jitter = 0,
            HoldLeakage = null,
            DacTimeConstant = null,
            LatchCapacitance = null,
            LogicCapacitance = null,
            Leakage = null,
            SwitchCapacitance = given.SwitchCapacitance == 0 ? null : given.SwitchCapacitance,
        };
    }

    private static string? Obstacle(SarParameters given) =>
        given switch
        {
            { Switching: Switching.Monotonic } =>
                "monotonic switching has no netlist: it takes the comparator's inputs down to ground, where the "
                    + "process's NMOS latch stops. Choose conventional, split or merged `switching`.",
            { Switching: Switching.Precharged } =>
                "precharged switching has no netlist: it empties the array for each decision, so it needs a hold "
                    + "capacitor and a rail-to-rail comparator. Choose conventional, split or merged `switching`.",
            { HoldCapacitance: not null } =>
                "a separate `hold_capacitance` has no netlist: it needs a rail-to-rail comparator. "
                    + "Set it to auto, which samples on the array.",
            { DummySwitch: true } =>
                "`dummy_switch` has no netlist, since what it misses is given, and not sized. Set it to false.",
            { Decisions: < 2 } => "a converter of one decision has no search to export. Raise `bits`.",
            { LogicSupply: { } logic } when logic != given.Supply =>
                "a separate `logic_supply` has no netlist: it needs level shifters. Set it to auto.",
            { Arrays: 1, CommonMode: { } middle } when Math.Abs((2 * middle / given.Reference) - 1) > 1e-9 =>
                "one array spans ground to the reference, so a netlist cannot move its `common_mode`. Set it to auto.",
            _ when given.Reference > given.Supply * (1 + 1e-9) =>
                "its reference lies above its supply, where no switch can hold it. "
                    + "Raise `supply`, or lower `range` or set it to auto.",
            _ => null,
        };
}
