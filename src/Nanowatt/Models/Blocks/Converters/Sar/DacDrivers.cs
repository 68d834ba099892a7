using Nanowatt.Circuits;
using Nanowatt.Processes;

namespace Nanowatt.Blocks.Converters.Sar;

/// <summary>
/// The switches under the bottom plates. Each capacitor has one to ground, one to the reference, and with merged
/// switching one to the common mode. They are as wide as their capacitor is large, and a unit device at least.
/// </summary>
internal sealed class DacDrivers
{
    private readonly List<Rail> rails = [];

    /// <param name="design">The converter.</param>
    /// <param name="process">The process.</param>
    /// <param name="unit">The unit capacitor.</param>
    /// <param name="timeConstant">What the largest capacitor is to settle with.</param>
    public DacDrivers(SarParameters design, Process process, double unit, double timeConstant)
    {
        double[] sizes = CapacitorDac.Sizes(design);
        double largest = sizes.Max();
        double load = largest * unit * (1 + design.PlateParasitic);
        void Add(SwitchKind kind, double level, double activity)
        {
            var widest = SwitchCircuit.Sized(process, kind, design.Supply, (level, level), load, timeConstant);

            // The last capacitor only terminates the array.
            var switches = Array.ConvertAll(sizes[..^1], size =>
                widest with
                {
                    Units = Math.Max(1, widest.Units * size / largest),
                }
            );
            rails.Add(new Rail(level, switches));
            var all = widest with { Units = design.Arrays * switches.Sum(one => one.Units) };
            Energy += activity * all.Energy;
            Gates += all.Gates;
            Leakage += all.Leakage;
            Widest = Math.Max(Widest, widest.Units);
            Delay = Math.Max(Delay, widest.DriveDelay);
            TimeConstant = Math.Max(TimeConstant, widest.TimeConstant(load, widest.Conductance(level)));
        }

        // A merged plate leaves the common mode for one rail or the other.
        bool merged = design.Switching == Switching.Merged;
        double reference = Math.Min(design.Reference, design.Supply);
        Add(SwitchKind.Nmos, 0, merged ? 0.5 : 1);
        Add(reference < design.Supply ? SwitchKind.Complementary : SwitchKind.Pmos, reference, merged ? 0.5 : 1);
        if (merged)
        {
            Add(SwitchKind.Complementary, reference / 2, 1);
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

    /// <summary>A voltage, and the switch that ties each capacitor of an array to it.</summary>
    internal sealed record Rail(double Level, SwitchCircuit[] Switches);
}
