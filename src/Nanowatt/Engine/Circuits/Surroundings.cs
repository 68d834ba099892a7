using Nanowatt.Chains;
using Nanowatt.Processes;
using Nanowatt.Signals;

namespace Nanowatt.Circuits;

/// <summary>
/// What a converter asks of its reference, its clock and its input driver, and the currents that they take.
/// </summary>
/// <param name="Supply">Their supply.</param>
/// <param name="Bits">The resolution that they must not spoil.</param>
/// <param name="Bandwidth">The band in which noise counts.</param>
internal sealed record Surroundings(double Supply, double Bits, double Bandwidth)
{
    // A bandgap's two branches, at the current that a 100 MΩ resistor sets.
    private const double LeastBandgapCurrent = 20e-9;

    // Hertz. An RC filter behind the bandgap keeps its faster noise from a fast converter.
    private const double FilterBandwidth = 10e3;

    // A watch crystal: no clock is derived from a slower sine.
    private const double SlowestCrystal = 32768;

    /// <summary>The input range, peak to peak, of each side.</summary>
    public double Range { get; init; }

    /// <summary>The mean current that the converter takes from its reference, and books itself.</summary>
    public double ReferenceLoad { get; init; }

    /// <summary>The converter's clock; 0 if it has none.</summary>
    public double Clock { get; init; }

    /// <summary>The rms jitter that the user asks for; 0 for one that costs a tone in mid-band under 1 dB.</summary>
    public double Jitter { get; init; }

    /// <summary>The capacitance, of all sides together, that each sample charges.</summary>
    public double InputCapacitance { get; init; }

    /// <summary>The time that the driver has to settle it.</summary>
    public double Acquisition { get; init; } = double.PositiveInfinity;

    /// <summary>The range over the rms noise that each of them may add: half the quantisation noise.</summary>
    private double Purity => 2 * Math.Sqrt(12) * Math.Pow(2, Bits);

    /// <summary>
    /// Reports their power, and books it where it counts. A clock with a stated jitter always does, since that jitter
    /// is a choice of the design.
    /// </summary>
    public void Book(BlockContext context)
    {
        var counting = context.Design<ConverterParameters>().Surroundings;
        bool counted = counting == Counting.Counted || (counting == Counting.Auto && context.IsInSystem);
        var process = context.Process;
        void Add(string part, double current, bool counts)
        {
            context.Sizing($"{part}_w", current * Supply);
            if (counts && current > 0)
            {
                context.Energy(part).Draw(current * Supply);
            }
        }

        Add("reference", ReferenceCurrent(process), counted);
        Add("clock", ClockCurrent(process), counted || (Jitter > 0 && counting == Counting.Auto));
        Add("driver", DriverCurrent(process), counted);
    }

    // The bandgap's shot noise is 2q/I of its voltage squared in each hertz, from each of two branches. The buffer's
    // output resistance, 1/(gm·A), must drop under half a step at the converter's load.
    private double ReferenceCurrent(Process process)
    {
        double bandgap = Math.Max(
            LeastBandgapCurrent,
            4 * Physics.ElectronCharge * Math.Min(Bandwidth, FilterBandwidth) * Purity * Purity
        );
        double gain = process.Size(Polarity.P, ChannelLength.Long, 1e-6, 0.85).Gain;
        double halfStep = Math.Max(Range, process.PairVoltage) / Math.Pow(2, Bits + 1);
        return bandgap + (ReferenceLoad / halfStep / gain * process.PairVoltage);
    }

    // A pair squares the crystal's sine. Its noise over the sine's slope is the jitter, and only the charge that flows
    // while the sine crosses the pair's linear range lowers that noise.
    private double ClockCurrent(Process process)
    {
        if (Clock == 0)
        {
            return 0;
        }

        double jitter = Jitter > 0 ? Jitter : 2 * Math.Sqrt(2) / (Math.PI * Bandwidth * Purity);
        double slope = Math.PI * Math.Max(Clock, SlowestCrystal) * Supply;
        double charge = Physics.ElectronCharge * Math.Pow(process.PairVoltage / (jitter * slope), 2);
        return charge * slope / process.PairVoltage;
    }

    // A class-A stage slews across half the range, and then settles to half a step.
    private double DriverCurrent(Process process)
    {
        double volts = (Range / 2) + ((Bits + 1) * Math.Log(2) * process.PairVoltage);
        return InputCapacitance * volts / Acquisition;
    }
}
