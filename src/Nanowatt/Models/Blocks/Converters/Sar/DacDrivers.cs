using Nanowatt.Circuits;
using Nanowatt.Processes;

namespace Nanowatt.Blocks.Converters.Sar;

/// <summary>
/// The switches under the bottom plates. Each capacitor has one to ground, one to the reference, and with merged
/// switching one to the common mode. They are as wide as their capacitor is large, and a unit device at least.
/// </summary>
internal sealed class DacDrivers
{
    /// <summary>The load, in unit inverters, that a gate drives without a buffer.</summary>
    public const double Unbuffered = 6;

    // Of an inverter's energy, for a switch at the common mode: its channel barely forms, and its drains swing
    // half-way.
    private const double MiddleShare = 0.4;

    private readonly List<Rail> rails = [];

    /// <param name="design">The converter.</param>
    /// <param name="process">The process.</param>
    /// <param name="unit">The unit capacitor.</param>
    /// <param name="timeConstant">What the largest capacitor is to settle with.</param>
    /// <param name="kickback">What the comparator asks of them.</param>
    public DacDrivers(SarParameters design, Process process, double unit, double timeConstant, Kickback kickback)
    {
        double[] sizes = CapacitorDac.Sizes(design);
        double largest = sizes.Max();
        double load = largest * unit * (1 + design.PlateParasitic);
        double reference = Math.Min(design.Reference, design.Supply);

        // The last capacitor only terminates the array, and moves only if its bottom plate samples.
        int moving = design.SamplesOnBottomPlates ? sizes.Length : sizes.Length - 1;
        SwitchCircuit[] Add(SwitchKind kind, double level, bool isKicked)
        {
            var widest = SwitchCircuit.Sized(process, kind, design.Supply, (level, level), load, timeConstant);
            if (isKicked)
            {
                widest = widest with { Units = Math.Max(widest.Units, kickback.Units(widest, level, load)) };
            }

            var switches = Array.ConvertAll(sizes, size =>
                widest with
                {
                    Units = Math.Max(1, widest.Units * size / largest),
                }
            );
            rails.Add(new Rail(level, switches));
            Widest = Math.Max(Widest, widest.Units);
            Delay = Math.Max(Delay, widest.DriveDelay);
            TimeConstant = Math.Max(TimeConstant, widest.TimeConstant(load, widest.Conductance(level)));
            return switches;
        }

        // A merged plate leaves the common mode for one rail or the other.
        bool merged = design.Switching == Switching.Merged;
        var toReference = reference < design.Supply ? SwitchKind.Complementary : SwitchKind.Pmos;
        foreach (var (kind, level) in new[] { (SwitchKind.Nmos, 0), (toReference, reference) })
        {
            var switches = Add(kind, level, isKicked: true);
            var all = switches[0] with { Units = design.Arrays * switches[..moving].Sum(one => one.Units) };
            Energy += (merged ? 0.5 : 1) * all.Energy;
            Gates += all.Gates;
            Leakage += all.Leakage + (all.Units * OffCurrent(all, level, reference));
        }

        if (merged)
        {
            // The plates at the common mode are alike on both sides, so what is kicked into them cancels.
            var switches = Add(SwitchKind.Complementary, reference / 2, isKicked: false);
            var gate = switches[0].Process.GateAt(design.Supply);
            var moved = switches[..moving];
            double units = design.Arrays * moved.Sum(one => one.Units);

            // Each of a wide switch's two gates has a chain of inverters.
            double chains = design.Arrays * moved.Where(one => one.Width > Unbuffered).Sum(one => 2 * one.Width / 3);
            Energy += ((MiddleShare * units) + chains) * gate.Energy;
            Gates += units + chains;
            Leakage += (chains * gate.Leakage) + (units * OffCurrent(switches[0], reference, reference / 2));
        }
    }

    public IReadOnlyList<Rail> Rails => rails;

    /// <summary>The joules that their gates take in a conversion.</summary>
    public double Energy { get; private set; }

    public double Gates { get; private set; }

    public double Leakage { get; private set; }

    /// <summary>The widest switch, in unit devices.</summary>
    public double Widest { get; private set; }

    /// <summary>The delay of the inverters in front of it.</summary>
    public double Delay { get; private set; }

    /// <summary>That of the slowest rail.</summary>
    public double TimeConstant { get; private set; }

    /// <summary>That of the largest capacitor's switch to the reference, at the slow corner.</summary>
    public double SlowResistance => 1 / rails[1].Switches[0].SlowestConductance((rails[1].Level, rails[1].Level));

    // A switch leaks while its plate is at the other rail, for half the time. A PMOS under the supply is held further
    // off, so there the NMOS beside it leaks.
    private static double OffCurrent(SwitchCircuit circuit, double level, double volts)
    {
        var devices = circuit.Process.Devices;
        double n = circuit.Kind == SwitchKind.Pmos ? 0 : devices.OffCurrent(Polarity.N, volts);
        double below = (circuit.Supply - level) / (circuit.Process.PairVoltage / 2);
        double p = circuit.Kind == SwitchKind.Nmos ? 0 : devices.OffCurrent(Polarity.P, volts) * Math.Exp(-below);
        return (n + p) / 2;
    }

    /// <summary>A voltage, and the switch that ties each capacitor of an array to it.</summary>
    internal sealed record Rail(double Level, SwitchCircuit[] Switches);
}
