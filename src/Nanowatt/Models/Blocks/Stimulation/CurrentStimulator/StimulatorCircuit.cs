using Nanowatt.Chains;
using Nanowatt.Circuits;
using Nanowatt.Processes;
using Nanowatt.Signals;

namespace Nanowatt.Blocks.Stimulation.CurrentStimulator;

/// <summary>The stimulator's modulator, current mirror and bridge, sized in a process.</summary>
internal sealed class StimulatorCircuit
{
    // Volts across each of the two closed switches at full scale. The mirror has the rest of the headroom.
    private const double SwitchDrop = 0.05;

    // The full-scale current over the reference's.
    private const double MirrorRatio = 500;

    // Square metres. Beyond this, gradients across the die spoil the matching that more area would buy.
    private const double LargestMirror = 1e-7;

    // The integrators' bits above the word.
    private const int GuardBits = 4;

    public StimulatorCircuit(BlockContext context)
    {
        var design = context.Design<StimulatorParameters>();
        var process = context.Process;
        double core = Math.Min(design.Supply, process.Supply);
        double fullScale = design.Range / 2;

        // Two integrators, each of two adders and a register. A carry ripples through the word in each clock.
        int bits = design.Bits + GuardBits;
        double gates = 2 * bits * ((2 * Logic.FullAdder) + Logic.FlipFlop);
        var logic = new Logic(process, core, gates, (2 * bits) + 10, 1 / design.Clock);
        double cycles = (Datapath.Activity * gates) + (2 * bits * Logic.FlipFlopClock);
        ClockEnergy = context.AtLeast("clock_energy", design.ClockEnergy, cycles * logic.CycleEnergy, "J");
        BiasCurrent = context.AtLeast("bias_current", design.BiasCurrent, fullScale / MirrorRatio, "A");
        logic.Report(context);

        // Each leg of the bridge is so many unit inverters, enough at the slow corner when it is hot.
        var technology = process.Technology;
        var slow = technology.At(Logic.SlowCorner(technology), Pvt.Hottest, Flavour.Standard).Devices;
        double conductance = Math.Min(slow.Conductance(Polarity.N, core, 0), slow.Conductance(Polarity.P, core, 0));
        double units = Math.Max(1, fullScale / SwitchDrop / conductance);
        var gate = process.GateAt(core);
        BridgeEnergy = 2 * units * gate.Capacitance * design.Supply * design.Supply;
        Leakage = (logic.Leakage * core) + (2 * units * gate.Leakage * design.Supply);
        context.Area(process.LogicArea(2 * units));
        context.Sizing("switch_width_m", units * process.Rules.UnitWidthN);
        if (context.Run.ChecksDesign)
        {
            CheckVoltage(context, design.Supply);
            SizeMirror(context, design);
        }
    }

    /// <summary>The modulator's joules for each clock.</summary>
    public double ClockEnergy { get; }

    public double BiasCurrent { get; }

    /// <summary>The joules that close and open the bridge's four switches, once in each pulse.</summary>
    public double BridgeEnergy { get; }

    /// <summary>The watts of the modulator and the open bridge at rest.</summary>
    public double Leakage { get; }

    private static void CheckVoltage(BlockContext context, double supply)
    {
        double most = context.Process.Rules.HighestAnalogSupply;
        if (supply > most)
        {
            context.Violation(
                "supply",
                $"a bridge on {Quantity.Format(supply, "V")} needs high-voltage devices, and those of "
                    + $"{context.Process.Name} stand {Quantity.Format(most, "V")}. "
                    + "Lower the supply, or take a process that has them."
            );
        }
    }

    // By Pelgrom's law, the two phases' currents differ by gm/ID · A_VT / √(W·L).
    private static void SizeMirror(BlockContext context, StimulatorParameters design)
    {
        var rules = context.Process.Rules;
        var device = context.Process.Nominal.Size(Polarity.N, ChannelLength.Long, design.Range / 2, 0.4);
        double spread = device.Gm / (design.Range / 2) * rules.MatchingN;
        double least = spread / Math.Sqrt(LargestMirror);
        context.AtLeast("mismatch", design.Mismatch, least, "");
        double matched = Math.Pow(spread / Math.Max(least, design.Mismatch), 2);
        context.Area(2 * Math.Max(matched, device.Width * rules.LongLength));
    }
}
