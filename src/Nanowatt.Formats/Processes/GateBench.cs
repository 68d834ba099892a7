using Nanowatt.Formats.Spice;
using Nanowatt.Processes.Measured;

namespace Nanowatt.Formats.Processes;

/// <summary>
/// Sends one edge down a chain of six inverters. Two shape it, two are their load, and of the two between one rises
/// and one falls.
/// </summary>
internal static class GateBench
{
    private const int Stages = 6;

    // In estimated delays.
    private const double Step = 0.2;
    private const double Longest = 300;

    public static void Measure(CornerBench bench, Drive[] drives)
    {
        var analyses = bench
            .Points.Zip(drives)
            .SelectMany(at =>
                new[] { Edge(bench, at.First, at.Second, fanOut: 1), Edge(bench, at.First, at.Second, fanOut: 4) }
            );
        foreach (var (point, pair) in bench.Points.Zip(bench.Run(Circuit(bench), analyses).Chunk(2)))
        {
            var waves = pair[0];

            // The two stages swap states, so together they leak the same throughout.
            double Charge(string current) => waves.Pulse(current, waves[current][0]);
            double Swing(string node) => Math.Abs(waves[node][^1] - waves[node][0]);

            bench[TableKeys.GateDelay, point] = Delay(point, waves);
            bench[TableKeys.Fo4Delay, point] = Delay(point, pair[1]);
            bench[TableKeys.GateEnergy, point] = Charge("i(vmiddle)") * point.Supply;
            bench[TableKeys.GateCapacitance, point] =
                (Charge("i(v3)") - Charge("i(v4)")) / (Swing("v(n2)") + Swing("v(n3)"));
        }
    }

    // A source that draws a multiple of a stage's input current stands for the rest of the fan-out.
    private static Netlist Circuit(CornerBench bench)
    {
        var circuit = bench
            .NewCircuit()
            .DefineInverter()
            .AddText("vdd vdd 0 1\nvmiddle vdd middle 0\nvin n0 0 pulse(0 1 0 1n 1n 1 2)")
            .Add($"bdone done 0 v=v(n{Stages})/v(vdd)");
        for (int stage = 1; stage <= Stages; stage++)
        {
            string supply = stage is 3 or 4 ? "middle" : "vdd";
            circuit
                .Add($"v{stage} n{stage - 1} in{stage} 0")
                .Add($"f{stage} n{stage - 1} 0 v{stage} 0")
                .Add($"x{stage} in{stage} n{stage} {supply} 0 inverter");
        }

        return circuit;
    }

    private static Analysis Edge(CornerBench bench, SupplyPoint point, Drive drive, int fanOut)
    {
        double delay = (1 + fanOut) * BiasBench.InverterCapacitance(bench) * point.Supply / (2 * drive.Gate);
        double end = Longest * delay;
        return new Analysis(
            $"the gate's delay at {point}",
            [
                .. point.Commands,
                .. Enumerable.Range(1, Stages).Select(stage => Netlist.Format($"alter f{stage} gain={fanOut - 1}")),
                Netlist.Format($"alter @vin[pulse] = [ 0 {point.Supply} {delay} {2 * delay} {delay} {end} {2 * end} ]"),
                "delete all",
                "stop when v(done) > 0.97",
                Netlist.Format($"tran {Step * delay} {end}"),
            ],
            "v(n2)",
            "v(n3)",
            "v(n4)",
            "v(done)",
            "i(v3)",
            "i(v4)",
            "i(vmiddle)"
        );
    }

    private static double Delay(SupplyPoint point, Waves waves) =>
        waves["v(done)"][^1] > 0.5
        && waves.Crossing("v(n4)", point.Supply / 2) - waves.Crossing("v(n2)", point.Supply / 2) is > 0 and var both
            ? both / 2
            : throw point.Fails("the inverter does not switch");
}
