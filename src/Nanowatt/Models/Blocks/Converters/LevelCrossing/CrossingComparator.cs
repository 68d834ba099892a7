using Nanowatt.Circuits;
using Nanowatt.Processes;

namespace Nanowatt.Blocks.Converters.LevelCrossing;

/// <summary>
/// The paper's comparator in a process: a PMOS pair on NMOS diodes, mirrors that charge one node, and a third stage
/// that the node turns on. The pair and the mirrors have half of the bias each.
/// </summary>
internal sealed class CrossingComparator
{
    public CrossingComparator(LevelCrossingParameters design, Process process, double current)
    {
        Stage = Ota.Size(process, current / 2);
        double bias = process.BiasShare(Stage.LeastSupply, design.Supply);
        double gm = bias * Stage.Gm;

        // The node carries a unit gate and the mirrors' drains, and must move by a threshold.
        double supply = Math.Min(design.Supply, process.Supply);
        double widths = 2 * Stage.Load.Width / (process.Rules.UnitWidthN + process.Rules.UnitWidthP);
        var gate = process.GateAt(supply);
        double unit = gate.Energy / (supply * supply);
        LeastNode = gate.Capacitance + (Math.Max(1, widths) * Math.Max(0, unit - gate.Capacitance));
        double node = design.ComparatorCapacitance ?? LeastNode;
        Delay = new ComparatorDelay(
            Fixed: (Stage.Pair.Capacitance + (2 * Stage.Load.Capacitance)) / (bias * Stage.Load.Gm),
            Slewing: node * process.Devices.Threshold(Polarity.P) / (bias * Stage.Current),
            LinearRange: Stage.LinearRange / design.Coupling,
            Longest: node * Stage.Gain / gm
        );
        WhiteNoise = Stage.WhiteNoise / bias;
    }

    public Ota Stage { get; }

    public double LeastNode { get; }

    public ComparatorDelay Delay { get; }

    /// <summary>At its input, in V²/Hz.</summary>
    public double WhiteNoise { get; }
}
