using Nanowatt.Circuits;
using Nanowatt.Processes;
using Nanowatt.Signals;

namespace Nanowatt.Blocks.Converters.Pipeline.Sizing;

/// <summary>One comparator: a sampling capacitor, an auto-zeroed preamplifier and the process's latch.</summary>
internal sealed class ComparatorDesign
{
    private const double PreamplifierGain = 5;

    // The preamplifier has a twentieth of the clock period, for three time constants.
    private const double TimeConstantsPerClock = 60;

    private readonly PipelineParameters design;

    public ComparatorDesign(PipelineParameters design, Process process)
    {
        this.design = design;
        var rules = process.Rules;
        var nominal = process.Nominal;
        LeastCapacitance = (Latch.PairUnits * nominal.GateAt(rules.Supply).Capacitance) + (2 * rules.LeastCapacitor);
        Capacitance = design.ComparatorCapacitance ?? LeastCapacitance;
        LeastLatchCapacitance = Logic.Wiring * nominal.Devices.LatchAt(rules.Supply).Energy / Math.Pow(rules.Supply, 2);
        LatchCapacitance = design.LatchCapacitance ?? LeastLatchCapacitance;
        Size = Math.Max(1, LatchCapacitance / LeastLatchCapacitance);

        double gmForEachGain = Math.Max(Capacitance, LeastCapacitance) * TimeConstantsPerClock * design.SampleRate;
        Current = design.Bias * (design.ComparatorCurrent ?? (PreamplifierGain * gmForEachGain * nominal.PairVoltage));
        double gain = Math.Clamp(Current / process.PairVoltage / gmForEachGain, 1, PreamplifierGain);
        double gateArea = Size * Latch.PairUnits * rules.UnitWidthN * rules.ShortLength;
        LeastOffset = rules.MatchingN / Math.Sqrt(gateArea) / gain;

        // A back end samples on capacitors whose kT/C equals its quantisation noise.
        double quantisation = Math.ScaleB(design.Range, -design.FlashBits) / Math.Sqrt(12);
        FlashLoad = IsBackEnd
            ? Math.Max(Capacitance, 2 * nominal.KT / (quantisation * quantisation))
            : InFlash * Capacitance;

        // The latch's noise is the shot noise of the charge that its pair passes, half of all that it takes.
        double charge = Size * LeastLatchCapacitance / Logic.Wiring * design.Supply / 2;
        LeastFlashNoise = IsBackEnd
            ? process.SampledNoise(FlashLoad / 2)
            : process.PairVoltage * Math.Sqrt(Physics.ElectronCharge / charge) / gain;
    }

    public double Capacitance { get; }

    public double LeastCapacitance { get; }

    public double LatchCapacitance { get; }

    public double LeastLatchCapacitance { get; }

    /// <summary>The latch, in the process's reference latches.</summary>
    public double Size { get; }

    /// <summary>The preamplifier's current.</summary>
    public double Current { get; }

    public double LeastOffset { get; }

    public double LeastFlashNoise { get; }

    /// <summary>The capacitance that the last stage drives.</summary>
    public double FlashLoad { get; }

    /// <summary>Whether the flash stands for a whole converter.</summary>
    public bool IsBackEnd => design.FlashBits > PipelineParameters.MostComparatorBits;

    public int InFlash => IsBackEnd ? 0 : (1 << design.FlashBits) - 1;

    /// <summary>
    /// The capacitance that a back end recharges in a conversion: a least latch for each step of its range, and its
    /// sampling capacitor for each bit.
    /// </summary>
    public double BackEndCapacitance =>
        IsBackEnd ? Math.ScaleB(LeastLatchCapacitance, design.FlashBits) + (design.FlashBits * FlashLoad) : 0;

    public double FlashOffset => IsBackEnd ? 0 : design.FlashOffset ?? IfFelt(LeastOffset, FlashSpacing);

    public double FlashNoise => design.FlashNoise ?? IfFelt(LeastFlashNoise, FlashSpacing);

    private double FlashSpacing => Math.ScaleB(design.Range, -design.FlashBits);

    /// <summary>The sigma of the offsets in a sub-ADC whose thresholds lie so many volts apart.</summary>
    public double Offset(double spacing) => design.ComparatorOffset ?? IfFelt(LeastOffset, spacing);

    private static double IfFelt(double volts, double spacing) => volts > spacing / 20 ? volts : 0;
}
