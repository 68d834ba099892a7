using Nanowatt.Formats.Spice;
using Nanowatt.Processes;
using Nanowatt.Processes.Measured;

namespace Nanowatt.Formats.Processes;

/// <summary>
/// The currents that set the pace of the circuits at one point, from which their time steps are chosen.
/// </summary>
/// <param name="Gate">The harmonic mean of the unit devices' currents when they are on.</param>
/// <param name="Pair">The current in each half of the comparator's pair.</param>
internal sealed record Drive(double Gate, double Pair);

/// <summary>Measures what needs no time: leakage, the comparator's pair, and the conductance of switches.</summary>
internal static class RestBench
{
    // A switch is measured with this much across it each way, so that its junctions' leakage cancels.
    private const double Probe = 1e-3;

    // Less is lost in gmin and in rounding.
    private const double LeastConductance = 1e-12;

    // The least that the simulator can tell from no current.
    private const double LeastCurrent = 2e-16;

    public static Drive[] Measure(CornerBench bench)
    {
        string[] currents = ["i(voffn)", "i(voffp)", "i(vonn)", "i(vonp)", "i(vgates)", "i(vplus)", "i(vminus)"];
        var analyses = bench
            .Points.Select(point => new Analysis($"the leakage at {point}", [.. point.Commands, "op"], currents))
            .ToList();
        var results = bench.Run(Circuit(bench), analyses);
        return [.. bench.Points.Zip(results, (point, waves) => Record(bench, point, waves))];
    }

    public static void MeasureSwitches(CornerBench bench)
    {
        var circuit = bench.NewCircuit().Add($"vgate gn 0 0\nvbody bp 0 0\negate gp 0 gn 0 -1\nebody bn 0 bp 0 -1");
        foreach (var (polarity, type) in new[] { (Polarity.N, 'n'), (Polarity.P, 'p') })
        {
            circuit
                .Add($"vup{type} up{type} 0 {Probe}\nvdown{type} down{type} 0 {-Probe}")
                .Transistor($"up{type}", polarity, $"up{type} g{type} 0 b{type}")
                .Transistor($"down{type}", polarity, $"down{type} g{type} 0 b{type}");
        }

        double[] gates = bench.Axes.GateVoltages;
        string sweep = Netlist.Format($"dc vgate 0 {gates[^1] + (gates[1] / 2)} {gates[1]}");
        var analyses = bench.Axes.Temperatures.SelectMany(celsius =>
            bench.Axes.BodyVoltages.Select(body => new Analysis(
                Invariant($"a switch's conductance at {celsius} °C with {body} V of body bias"),
                [CornerBench.Heat(celsius), Netlist.Format($"alter vbody {body}"), sweep],
                "i(vdownn)-i(vupn)",
                "i(vdownp)-i(vupp)"
            ))
        );
        foreach (var (row, sweeps) in bench.Run(circuit, analyses).Chunk(bench.Axes.BodyVoltages.Length).Index())
        {
            double[] Of(string vector) => [.. sweeps.SelectMany(waves => Conductances(waves, vector, gates.Length))];

            bench.Tables[TableKeys.Key(Polarity.N, TableKeys.Conductance)][row] = Of("i(vdownn)-i(vupn)");
            bench.Tables[TableKeys.Key(Polarity.P, TableKeys.Conductance)][row] = Of("i(vdownp)-i(vupp)");
        }
    }

    // Each ammeter is a source of 0 V from the supply. The pair's drains are halfway through their fall.
    private static Netlist Circuit(CornerBench bench) =>
        bench
            .NewCircuit()
            .DefineInverter()
            .AddText("vdd vdd 0 1\nvoffn vdd offn 0\nvoffp offp 0 0\nvonn vdd onn 0\nvonp onp 0 0")
            .Transistor("offn", Polarity.N, "offn 0 0 0")
            .Transistor("offp", Polarity.P, "offp vdd vdd vdd")
            .Transistor("onn", Polarity.N, "onn vdd 0 0")
            .Transistor("onp", Polarity.P, "onp 0 vdd vdd")
            .AddText("vgates vdd gates 0\nxfirst 0 high gates 0 inverter\nxsecond high low gates 0 inverter")
            .AddText("ehalf half 0 vdd 0 0.5\nedrains drains 0 vdd 0 0.75\nvplus drains plus 0\nvminus drains minus 0")
            .Add($"vinp inp half {Latch.Overdrive / 2}\nvinn inn half {-Latch.Overdrive / 2}")
            .Transistor("tail", Polarity.N, "tail vdd 0 0", Cells.TailUnits)
            .Transistor("plus", Polarity.N, "plus inp tail 0", (int)Latch.PairUnits)
            .Transistor("minus", Polarity.N, "minus inn tail 0", (int)Latch.PairUnits);

    private static Drive Record(CornerBench bench, SupplyPoint point, Waves waves)
    {
        double Current(string source) => Math.Max(LeastCurrent, waves[$"i({source})"][0]);

        if (Current("vonn") < 2 * Current("voffn") || Current("vonp") < 2 * Current("voffp"))
        {
            throw point.Fails("a transistor does not turn on and off");
        }

        double pair = (Current("vplus") + Current("vminus")) / 2;
        bench[TableKeys.Key(Polarity.N, TableKeys.OffCurrent), point] = Current("voffn");
        bench[TableKeys.Key(Polarity.P, TableKeys.OffCurrent), point] = Current("voffp");
        bench[TableKeys.GateLeakage, point] = Current("vgates") / 2;
        bench[TableKeys.LatchEfficiency, point] = (Current("vplus") - Current("vminus")) / (pair * Latch.Overdrive);
        return new Drive(2 / ((1 / Current("vonn")) + (1 / Current("vonp"))), pair);
    }

    // Below what can be measured, the subthreshold slope goes on.
    private static double[] Conductances(Waves waves, string vector, int count)
    {
        const double Least = 1e-30;
        double[] found = Array.ConvertAll(waves[vector], current => current / (2 * Probe));
        int first = Array.FindLastIndex(found, conductance => conductance < LeastConductance) + 1;
        if (found.Length != count || first > count - 2)
        {
            throw new NanowattException($"ngspice could not find {waves.Point}. Check the devices' names and sizes.");
        }

        for (int i = first - 1; i >= 0; i--)
        {
            found[i] = Math.Max(Least, found[i + 1] * found[first] / found[first + 1]);
        }

        return found;
    }
}
