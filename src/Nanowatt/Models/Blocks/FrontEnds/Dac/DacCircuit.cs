using Nanowatt.Chains;
using Nanowatt.Circuits;
using Nanowatt.Processes;

namespace Nanowatt.Blocks.FrontEnds.Dac;

/// <summary>The array, its buffer and the adaptive filter's one multiplier, in a process.</summary>
internal sealed class DacCircuit
{
    private const int WordBits = 16;

    // The share of the multiplier's gates that rise and fall in an operation.
    private const double Activity = 0.25;

    // A ripple through the array multiplier, in FO4 delays.
    private const double Depth = 4 * WordBits;

    private readonly DacParameters design;
    private readonly Process process;
    private readonly Logic filter;

    public DacCircuit(DacParameters design, Process process)
    {
        this.design = design;
        this.process = process;

        // At most a word of state for each operation.
        double gates = Multiplier + (ArtefactEstimator.Operations * WordBits * Logic.MemoryBit);
        double period = 1 / (design.SampleRate * ArtefactEstimator.Operations);
        filter = new Logic(process, design.Supply, gates, Depth, period);
    }

    public double OperationEnergy => Activity * Multiplier * filter.CycleEnergy;

    public double Leakage => filter.Leakage;

    /// <summary>The array's kT/C noise in each update, attenuated to the range as its reference is.</summary>
    public double Noise => process.SampledNoise(Capacitance) * design.Range / design.Supply;

    private static double Multiplier => Logic.Multiplier(WordBits, WordBits);

    private double Capacitance => Math.ScaleB(design.UnitCapacitance, design.Bits);

    /// <summary>Checks the design, and reports its sizes and area.</summary>
    public void Report(BlockContext context)
    {
        // The buffer settles the array to half an LSB in half an update.
        double gm = Capacitance * (design.Bits + 1) * Math.Log(2) * 2 * design.SampleRate;
        double current = Math.Max(gm * process.PairVoltage, AnalogLeakage.LeastBias(process));
        filter.Report(context);
        context.CheckHeadroom("the buffer", Ota.Size(process, current).LeastSupply, design.Supply);
        context.AtLeast("bias_current", design.BiasCurrent, current, "A");
        context.AtMost("range", design.Range, design.Supply, "V");
        context.AtLeast("unit_capacitance", design.UnitCapacitance, process.Rules.LeastCapacitor, "F");
        context.AtLeast("matching", design.Matching, process.Rules.CapacitorMatching, "");
        context.AtLeast("energy_per_operation", design.EnergyPerOperation, OperationEnergy, "J");
        context.Area(process.CapacitorArea(Capacitance));
        context.Sizing("array_f", Capacitance);
        context.Sizing("least_bias_a", current);
    }
}
