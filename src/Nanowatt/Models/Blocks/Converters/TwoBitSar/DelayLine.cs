using Nanowatt.Chains;
using Nanowatt.Circuits;
using Nanowatt.Processes;
using Nanowatt.Signals;

namespace Nanowatt.Blocks.Converters.TwoBitSar;

/// <summary>
/// One line of starved inverters. Its delay is the time for its charge to pass, electron by electron, so shot noise
/// sets one least charge. Threshold matching sets another, through the area of its gates.
/// </summary>
internal sealed class DelayLine
{
    private const double Stages = 6;

    // Four bits of trimming. Assumed: by Pelgrom's law alone no line of this charge has the thesis's offset.
    private const double Trimming = 16;

    // The least noise or offset in volts. What is turned off costs as much as this would.
    private const double Least = 10e-6;

    private readonly TwoBitSarParameters adc;
    private readonly double area;

    public DelayLine(TwoBitSarParameters adc, Process process)
    {
        this.adc = adc;
        var nominal = process.Nominal;
        var rules = process.Rules;
        double gate = nominal.GateAt(rules.Supply).Capacitance;
        double density = gate / ((rules.UnitWidthN + rules.UnitWidthP) * rules.ShortLength);

        // A line's offset times the root of the capacitance that it switches.
        double matching = rules.MatchingN * Math.Sqrt(density) / Trimming;
        double noise = Math.Max(Least, adc.ComparatorNoise);
        double forNoise = Physics.ElectronCharge * Math.Pow(nominal.PairVoltage / noise, 2) / adc.Supply;
        double forOffset = adc.ComparatorOffset is { } given ? Math.Pow(matching / Math.Max(Least, given), 2) : 0;
        Capacitance = Math.Max(Stages / 2 * gate, Math.Max(forNoise, forOffset));
        Offset = adc.ComparatorOffset ?? (matching / Math.Sqrt(Capacitance));
        Noise = adc.ComparatorNoise * process.PairVoltage / nominal.PairVoltage;
        area = process.LogicArea(2 * Capacitance / gate);
    }

    /// <summary>What one edge charges.</summary>
    public double Capacitance { get; }

    public double Offset { get; }

    public double Noise { get; }

    public void Report(BlockContext context)
    {
        context.AtLeast("comparator_noise", adc.ComparatorNoise, Least, "V");
        context.AtLeast("comparator_offset", adc.ComparatorOffset, Least, "V");
        context.Area(TimeDomainComparator.Lines * area);
        context.Sizing("line_capacitance_f", Capacitance);
        context.Sizing("line_offset_v", Offset);
    }
}
