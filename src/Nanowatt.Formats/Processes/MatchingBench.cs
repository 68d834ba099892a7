using Nanowatt.Formats.Spice;
using Nanowatt.Processes;
using Nanowatt.Processes.Measured;

namespace Nanowatt.Formats.Processes;

/// <summary>Finds Pelgrom's A_VT from the spread of many long unit devices, each a diode at its threshold.</summary>
internal static class MatchingBench
{
    // The standard error of a deviation is 1/√(2N): 5 %.
    private const int Count = 200;

    // A smaller spread is the simulator's tolerance, not mismatch.
    private const double LeastSpread = 1e-5;

    /// <param name="bench">The typical corner.</param>
    /// <param name="lines">They turn the cards' mismatch on.</param>
    /// <param name="polarity">The device.</param>
    public static double Measure(CornerBench bench, IEnumerable<string> lines, Polarity polarity)
    {
        double width = bench.Rules.UnitWidthOf(polarity);
        double length = bench.Rules.LongLength;
        double current = MeasuredDevices.ThresholdDensity(polarity) * width / length;
        var circuit = bench.NewCircuit(lines).AddText(".option seed=1");
        string[] nodes = [.. Enumerable.Range(0, Count).Select(i => Invariant($"d{i}"))];
        foreach (string node in nodes)
        {
            circuit
                .Add($"i{node} 0 {node} {(polarity == Polarity.N ? current : -current)}")
                .Transistor(node, polarity, $"{node} {node} 0 0", channel: ChannelLength.Long);
        }

        var waves = bench.Run(circuit, [new Analysis("the devices' mismatch", ["op"], nodes)])[0];
        double[] volts = Array.ConvertAll(nodes, node => waves[node][0]);
        double mean = volts.Average();
        double spread = Math.Sqrt(volts.Sum(each => (each - mean) * (each - mean)) / (Count - 1));
        return spread > LeastSpread
            ? spread * Math.Sqrt(2 * width * length)
            : throw new NanowattException(
                "the lines of [matching] leave all devices alike. Give lines that turn the cards' mismatch on, "
                    + "or n_mv_um and p_mv_um."
            );
    }
}
