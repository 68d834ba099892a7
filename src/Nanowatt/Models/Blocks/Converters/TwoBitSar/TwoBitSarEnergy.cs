using Nanowatt.Chains;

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

    // Six bootstrapped switches of three capacitors each.
    private const int SamplingSwitches = 18;

    // A unit resistor that matches to 0.193 % covers 360 µm², at 0.05 fF/µm² to the substrate.
    private const double ResistorParasitic = 18e-15 * 0.00193 * 0.00193;

    /// <summary>The seconds for which the converter was awake.</summary>
    public readonly double ActiveTime(TwoBitSarParameters adc) =>
        (Conversions * adc.Steps * adc.StepTime) + (Comparing * adc.ComparatorDelay);

    public readonly void Book(BlockContext context)
    {
        var adc = context.Design<TwoBitSarParameters>();
        double square = adc.Supply * adc.Supply;
        double scaled = square * Math.Pow(adc.Process / 180e-9, 2);
        double steps = (double)Conversions * adc.Steps;
        double ladderTime = (Current * adc.StepTime) + (CurrentWhileComparing * adc.ComparatorDelay);
        context.Energy("ladder").Spend(adc.LadderDuty * square / adc.UnitResistance * ladderTime);

        // A driver charges half of its bit's three resistors. On waking, and on going to sleep, the bits change as
        // often again.
        double parasitic = 1.5 * ResistorParasitic / Math.Pow(Math.Max(1e-4, adc.Mismatch), 2);
        long edges = Toggles + (Conversions * adc.Steps);
        context.Energy("drivers").Spend(edges * (adc.DriverCapacitance + parasitic) * scaled);

        // One side's C is charged to a quarter of the reference; each side has a switch to sample and two for each
        // division.
        double auxiliary = (adc.AuxiliaryCapacitance / 4) + (((4 * adc.Steps) - 2) * adc.SwitchCapacitance);
        context.Energy("auxiliary_dac").Spend(Conversions * auxiliary * scaled);

        // Every edge is a comparison, so no charge goes into resetting the lines (eq. 5.2).
        double lines = TimeDomainComparator.Lines * TimeDomainComparator.Charge(adc) * adc.Supply;
        double detectors = 2 * adc.DetectorCapacitance * square;
        context.Energy("comparator").Spend(steps * (lines + detectors));
        context.Energy("logic").Spend(steps * adc.LogicCapacitance * scaled);

        // The ladder brings the bottom plate back from the input. The switches grow with the capacitor that they must
        // charge.
        double switches = SamplingSwitches * adc.SwitchCapacitance * adc.HoldCapacitance / 1.44e-12;
        double bottomPlate = Input / adc.Range * adc.BottomPlateCapacitance;
        context.Energy("sample_hold").Spend(((Conversions * switches) + bottomPlate) * scaled);
        context.Energy("leakage").Draw(adc.Supply * adc.Leakage);
    }
}
