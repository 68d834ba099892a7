using System.Numerics;
using Nanowatt.Chains;
using Nanowatt.Circuits;
using Nanowatt.Processes;

namespace Nanowatt.Blocks.Converters.Sar;

/// <summary>
/// After a conversion the array shares its charge with one capacitor, and then with the next. Each is a lossy
/// integrator, and a wider input pair of the comparator makes up for its attenuation: NTF = (1 - p·z⁻¹)^order.
/// </summary>
internal sealed class ShapingPassiveLoop(NoiseShapingParameters parameters, Process process, double array) : ShapingLoop
{
    /// <summary>Each capacitor over the array.</summary>
    public double Ratio => parameters.IntegratorRatio;

    /// <summary>The share p of its voltage that a capacitor keeps.</summary>
    public double Pole => Ratio / (1 + Ratio);

    /// <summary>The widths of the extra pairs over that of the array's, which put the NTF's poles at 0.</summary>
    public (double First, double Second) Pairs => (Ratio, parameters.Order == 2 ? Ratio * (1 + Ratio) : 0);

    /// <summary>
    /// An opening switch leaves a charge of variance kT·C, with C the two capacitors in series. This is its rms voltage
    /// on the array.
    /// </summary>
    public double SharingNoise => Math.Sqrt(2 * process.KT * Pole / array);

    public override int Phases => parameters.Order;

    // All pairs add noise, and the array's has only its share of their transconductance.
    public override double NoiseGain => 1 + Pairs.First + Pairs.Second;

    public override double Capacitance => parameters.Order * Ratio * array;

    public override double SwitchLoad => Pole * array;

    public override int Switches => 2 * parameters.Order;

    public override Complex Ntf(Complex delay) => Zero(delay) * (parameters.Order == 2 ? Zero(delay) : 1);

    // What the first switch adds to its capacitor it takes from the array, and so from the second capacitor.
    public override double Noise(Complex delay)
    {
        double first = (1 - (Ratio * Zero(delay))).Magnitude;
        double second = (1 + Ratio) * Zero(delay).Magnitude;
        return SharingNoise * SharingNoise * (parameters.Order == 2 ? (first * first) + (second * second) : 1);
    }

    public override void Report(BlockContext context)
    {
        context.AtLeast("integrator_ratio", Ratio, process.Rules.LeastCapacitor / array, "");
        context.Sizing("integrator_f", Ratio * array);
        context.Sizing("ntf_zero", Pole);
    }

    private Complex Zero(Complex delay) => 1 - (Pole * delay);
}
