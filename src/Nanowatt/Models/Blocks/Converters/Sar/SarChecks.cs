using Nanowatt.Chains;
using Nanowatt.Circuits;
using Nanowatt.Signals;

namespace Nanowatt.Blocks.Converters.Sar;

/// <summary>Holds a design to its process, and reports its sizes and its area.</summary>
internal static class SarChecks
{
    public static void Report(SarDesign design, BlockContext context)
    {
        CheckSupplies(design, context);
        CheckTiming(design, context);
        design.Logic.Report(context, design.Parameters.LogicSupply is null ? "supply" : "logic_supply");
        CheckCapacitors(design, context);
        CheckGivenValues(design, context);
        ReportSizes(design, context);
    }

    private static void CheckSupplies(SarDesign design, BlockContext context)
    {
        var given = design.Parameters;
        context.CheckSupply(given.Supply);
        context.AtLeast("supply", given.Supply, SarDesign.LeastSupply(context.Process), "V");
        if (given.Reference > given.Supply * (1 + 1e-9))
        {
            context.Violation(
                "reference",
                $"the reference of {Quantity.Format(given.Reference, "V")} lies above the supply of "
                    + $"{Quantity.Format(given.Supply, "V")}. Raise `supply`, or lower `range` or set it to auto."
            );
        }
        else if (given.CommonMode is not null)
        {
            context.AtLeast("common_mode", given.CommonMode, given.Reference / 2, "V");
            context.AtMost("common_mode", given.CommonMode, given.Supply - (given.Reference / 2), "V");
        }
    }

    private static void CheckTiming(SarDesign design, BlockContext context)
    {
        context.CheckTiming("a decision of the comparator", design.DecisionTime, design.ClockPeriod / 2);
        context.CheckTiming("settling the array", design.SettlingTime, design.ClockPeriod / 2);
        if (design.TopSwitch is not null)
        {
            context.CheckTiming("leaving the input", design.HandoverTime, design.ClockPeriod / 2);
        }

        if (design.TrackingTime > design.Acquisition)
        {
            context.Violation(
                "tracking",
                $"the sampling switch takes {Quantity.Format(design.TrackingTime, "s")} to settle, and has "
                    + $"{Quantity.Format(design.Acquisition, "s")}. Bootstrap or widen it, raise `supply` or `clocks`, "
                    + "or lower the rate."
            );
        }
    }

    private static void CheckCapacitors(SarDesign design, BlockContext context)
    {
        var given = design.Parameters;
        var rules = context.Process.Rules;
        double smallest = Math.Min(1, CapacitorDac.Sizes(given).Min());
        context.AtLeast("unit_capacitance", design.Capacitors.Unit, rules.LeastCapacitor / smallest, "F");
        context.AtLeast("matching", given.Matching, rules.CapacitorMatching, "");

        // Beyond this the comparator's own, nonlinear capacitance would hold much of the sample.
        double load = design.Comparator.InputCapacitance;
        double held = Math.Min(design.Capacitors.Hold, design.Capacitors.Array);
        if (load > held / 2)
        {
            context.Violation(
                "loading",
                $"the comparator's input of {Quantity.Format(load, "F")} is over half of the "
                    + $"{Quantity.Format(held, "F")} that drive it. Raise the capacitance or `comparator_noise`."
            );
        }
    }

    private static void CheckGivenValues(SarDesign design, BlockContext context)
    {
        var given = design.Parameters;
        void NotOff(string key, double? value)
        {
            if (value == 0)
            {
                context.Violation(key, $"{key} is 0, which no circuit reaches. Raise it.");
            }
        }

        NotOff("mismatch", given.Mismatch);
        NotOff("sampling_noise", given.SamplingNoise);
        NotOff("comparator_noise", given.ComparatorNoise);
        NotOff("dummy_mismatch", given.DummySwitch ? given.DummyMismatch : null);

        // A given value stands for the nominal corner.
        var process = context.Process;
        int channels = context.Input.Channels.Count;
        var nominal = process == process.Nominal ? design : new SarDesign(given, process.Nominal, channels);
        double logicSquared = nominal.Logic.Supply * nominal.Logic.Supply;
        double latch = nominal.Comparator.Energy / nominal.Comparator.Count / (given.Supply * given.Supply);
        context.AtLeast(
            "switch_capacitance",
            given.SwitchCapacitance,
            (nominal.Switch with { Units = 1 }).Capacitance,
            "F"
        );
        context.AtLeast("hold_leakage", given.HoldLeakage, nominal.OffCurrent, "A");
        context.AtLeast("dac_time_constant", given.DacTimeConstant, nominal.Drivers.TimeConstant, "s");
        context.AtLeast("latch_capacitance", given.LatchCapacitance, latch, "F");
        context.AtLeast(
            "logic_capacitance",
            given.LogicCapacitance,
            SarLayout.Fitted.Wiring * nominal.LogicEnergy / logicSquared / given.ClockCycles,
            "F"
        );
        context.AtLeast("leakage", given.Leakage, nominal.LeakagePower / nominal.Logic.Supply, "A");
    }

    private static void ReportSizes(SarDesign design, BlockContext context)
    {
        var given = design.Parameters;
        var process = context.Process;
        var capacitors = design.Capacitors;
        double side =
            (capacitors.Unit * CapacitorDac.Sizes(given).Sum()) + (given.HoldCapacitance is null ? 0 : capacitors.Hold);
        double boost = design.SamplingSwitches.Sum(one => one.BoostCapacitance);
        double gates = design.Drivers.Gates + design.Comparator.Gates + design.SamplingSwitches.Sum(one => one.Gates);
        context.Area(process.CapacitorArea((given.Arrays * side) + boost) + process.LogicArea(gates));

        context.Sizing("highest_rate_hz", design.HighestRate);
        context.Sizing("clock_hz", 1 / design.ClockPeriod);
        context.Sizing("reference_v", given.Reference);
        context.Sizing("unit_f", capacitors.Unit);
        context.Sizing("array_f", capacitors.Array);
        context.Sizing("unit_mismatch", capacitors.Mismatch);
        context.Sizing("sampling_noise_v", design.SamplingNoise);
        context.Sizing("switch_width_m", design.Switch.Units * process.Rules.UnitWidthN);
        context.Sizing("switch_resistance_ohm", 1 / design.Switch.Conductances(design.Levels).Least);
        context.Sizing("hold_leakage_a", given.HoldLeakage ?? design.OffCurrent);
        context.Sizing("driver_units", design.Drivers.Widest);
        context.Sizing("dac_time_constant_s", given.DacTimeConstant ?? design.Drivers.TimeConstant);
        context.Sizing("comparator_latches", design.Comparator.Count);
        context.Sizing("comparator_input_f", design.Comparator.InputCapacitance);
        context.Sizing("comparator_offset_v", design.Comparator.Offset);
        context.Sizing("decision_time_s", design.DecisionTime);
        context.Sizing("leakage_w", design.LeakagePower);
    }
}
