using Nanowatt.Chains;
using Nanowatt.Circuits;

namespace Nanowatt.Blocks.Converters.TwoBitSar;

/// <summary>
/// What the conversions of a run did, and the energy of each part that follows from it (eq. 5.1 and 5.4).
/// </summary>
internal struct TwoBitSarEnergy
{
    /// <summary>
    /// The sum, over all steps, of the ladders' current in units of the reference over the unit resistance.
    /// </summary>
    public double Current;

    /// <summary>
    /// The same sum with each step weighted by its comparison's time, in units of the delay at no input.
    /// </summary>
    public double CurrentWhileComparing;

    /// <summary>The sum of those times.</summary>
    public double Comparing;

    /// <summary>The sum of the input's magnitude, in volts.</summary>
    public double Input;

    public long Toggles;

    public long Conversions;

    // Six bootstrapped switches, whose capacitors take three times their gates' charge.
    private const int SamplingGates = 6 * 3;

    /// <summary>The seconds for which the converter was awake.</summary>
    public readonly double ActiveTime(TwoBitSarCircuit circuit) =>
        Math.Min(
            Conversions / circuit.Design.SampleRate,
            (Conversions * circuit.Design.Steps * circuit.StepTime) + (Comparing * circuit.ComparatorDelay)
        );

    public readonly void Book(TwoBitSarCircuit circuit, BlockContext context)
    {
        var adc = circuit.Design;
        double square = adc.Supply * adc.Supply;
        double steps = (double)Conversions * adc.Steps;
        double ladderTime = (Current * circuit.StepTime) + (CurrentWhileComparing * circuit.ComparatorDelay);
        double ladderCharge = adc.LadderDuty * adc.Supply / adc.UnitResistance * ladderTime;
        context.Energy("ladder").Spend(ladderCharge * adc.Supply);

        // A driver charges half of its bit's three resistors. On waking, and on going to sleep, the bits change as
        // often again.
        double driver = circuit.DriverCapacitance + (1.5 * circuit.ResistorParasitic);
        context.Energy("drivers").Spend((Toggles + steps) * driver * square);

        // One side's C is charged to a quarter of the reference.
        double auxiliary = (adc.AuxiliaryCapacitance / 4) + (adc.DividerSwitches * circuit.SwitchCapacitance);
        context.Energy("auxiliary_dac").Spend(Conversions * auxiliary * square);

        // Every edge is a comparison, so no charge goes into resetting the lines (eq. 5.2).
        double comparator = (TimeDomainComparator.Lines * circuit.Line.Capacitance) + (2 * circuit.DetectorCapacitance);
        context.Energy("comparator").Spend(steps * comparator * square);
        context.Energy("logic").Spend(steps * circuit.LogicCapacitance * square);

        // The ladder brings the bottom plate back from the input.
        double switches =
            ((adc.Switches - adc.DividerSwitches) * circuit.SwitchCapacitance)
            + (SamplingGates * Logic.Wiring * circuit.Switch.GateCapacitance);
        double bottomPlate = Input / adc.Range * adc.BottomPlateCapacitance;
        context.Energy("sample_hold").Spend(((Conversions * switches) + bottomPlate) * square);
        context.Energy("leakage").Draw(adc.Supply * circuit.Leakage);

        double period = 1 / adc.SampleRate;
        new Surroundings(adc.Supply, adc.Bits, adc.SampleRate / 2)
        {
            Range = adc.Supply,
            ReferenceLoad = ladderCharge / (Math.Max(1, Conversions) * period),
            Clock = adc.SampleRate,
            Jitter = adc.Jitter ?? 0,
            InputCapacitance = 2 * adc.HoldCapacitance,
            Acquisition = Math.Max(0.1 * period, period - circuit.ConversionTime),
        }.Book(context);
    }
}
