using Nanowatt.Formats.Spice;
using Nanowatt.Processes;
using Nanowatt.Processes.Measured;

namespace Nanowatt.Formats.Processes;

/// <summary>
/// Clocks the reference comparator twice. A faint input shows how long it may take; then the reference input gets a
/// whole cycle of that pace. The two delays differ by the regeneration between the inputs.
/// </summary>
internal static class LatchBench
{
    private const double Faint = Latch.Overdrive / 100;

    // A comparator that barely latches burns this many times the charge for each volt that the next supply takes.
    private const double Crowbar = 1.5;

    // The difference of the outputs over the supply. Both may twitch before the decision, which this ignores.
    private const string Decision = "v(decision)";

    public static void Measure(CornerBench bench, Drive[] drives)
    {
        var circuit = bench
            .NewCircuit()
            .DefineInverter()
            .DefineStrongArm()
            .AddText("vdd vdd 0 1\nvclk clk 0 pulse(0 1 0 1n 1n 1 2)\nvin in 0 0")
            .AddText("ehalf half 0 vdd 0 0.5\neinp inp half in 0 0.5\neinn inn half in 0 -0.5")
            .AddText("xlatch inp inn clk outp outn vdd 0 strongarm")
            .AddText("bdecision decision 0 v=(v(outp)-v(outn))/v(vdd)");
        var slow = bench.Run(circuit, bench.Points.Zip(drives, (point, drive) => Slow(bench, point, drive)));
        var deciding = bench
            .Points.Zip(slow, (point, waves) => (Point: point, Delay: Delay(point, waves)))
            .Where(at => at.Delay > 0)
            .ToList();
        var cycles = bench.Run(circuit, deciding.Select(at => Cycle(bench, at.Point, at.Delay)));
        foreach (var ((point, slowDelay), waves) in deciding.Zip(cycles))
        {
            double delay = Delay(point, waves);
            if (delay > 0 && delay < slowDelay && waves["v(clk)"][^1] < point.Supply / 2 && waves[Decision][^1] < 0.5)
            {
                bench[TableKeys.LatchDelay, point] = delay;
                bench[TableKeys.LatchTimeConstant, point] = (slowDelay - delay) / Math.Log(Latch.Overdrive / Faint);
                bench[TableKeys.LatchEnergy, point] = Charge(point, waves) * point.Supply;
            }
        }

        foreach (var row in bench.Points.Chunk(bench.Axes.Supplies.Length))
        {
            MarkFailures(bench, row);
        }
    }

    // At a low supply the comparator may not latch at all. Those points get the trend of the others, so that they do
    // not spoil what is interpolated beside them.
    private static void MarkFailures(CornerBench bench, SupplyPoint[] row)
    {
        double Switched(SupplyPoint point) => bench[TableKeys.LatchEnergy, point] / (point.Supply * point.Supply);
        bool Fails(SupplyPoint point) =>
            bench[TableKeys.LatchDelay, point] == 0
            || (point != row[^1] && Switched(point) > Crowbar * Switched(row[point.Column + 1]));

        int first = Array.FindLastIndex(row, Fails) + 1;
        if (first > row.Length - 2)
        {
            throw row[first - 1].Fails("the comparator does not decide");
        }

        var (lowest, next) = (row[first], row[first + 1]);
        double failing = first == 0 ? 0 : row[first - 1].Supply;
        bench.Tables[TableKeys.LatchLeastSupply][lowest.Row][0] = (failing + lowest.Supply) / 2;
        foreach (var point in row[..first])
        {
            bench[TableKeys.LatchEnergy, point] = Switched(lowest) * point.Supply * point.Supply;
            double steps = (lowest.Supply - point.Supply) / (next.Supply - lowest.Supply);
            foreach (string key in new[] { TableKeys.LatchDelay, TableKeys.LatchTimeConstant })
            {
                bench[key, point] = bench[key, lowest] * Math.Pow(bench[key, lowest] / bench[key, next], steps);
            }
        }
    }

    private static Analysis Slow(CornerBench bench, SupplyPoint point, Drive drive)
    {
        // The pair discharges some four gates' worth of capacitance by half the supply.
        double integration = 2 * bench[TableKeys.GateCapacitance, point] * point.Supply / drive.Pair;
        double estimate = integration + (2 * bench[TableKeys.Fo4Delay, point]);
        double end = 100 * estimate;
        string[] stop = ["delete all", $"stop when {Decision} > 0.6"];
        return Clock(bench, point, Faint, high: end, [.. stop, Netlist.Format($"tran {estimate / 25} {end}")]);
    }

    private static Analysis Cycle(CornerBench bench, SupplyPoint point, double slowDelay)
    {
        double high = 1.5 * slowDelay;
        double end = high + (slowDelay / 4) + (12 * bench[TableKeys.Fo4Delay, point]);
        return Clock(bench, point, Latch.Overdrive, high, [Netlist.Format($"tran {slowDelay / 60} {end}")]);
    }

    // The clock's edges take one FO4 delay.
    private static Analysis Clock(CornerBench bench, SupplyPoint point, double input, double high, string[] run)
    {
        double edge = bench[TableKeys.Fo4Delay, point];
        return new Analysis(
            $"the comparator's delay at {point}",
            [
                .. point.Commands,
                Netlist.Format($"alter vin {input}"),
                Netlist.Format($"alter @vclk[pulse] = [ 0 {point.Supply} {edge} {edge} {edge} {high} {100 * high} ]"),
                .. run,
            ],
            "v(clk)",
            Decision,
            "i(vdd)"
        );
    }

    // Leakage is counted elsewhere. Of that in reset and that after the decision, the lesser flows all the time.
    private static double Charge(SupplyPoint point, Waves waves)
    {
        double[] current = waves["i(vdd)"];
        int decided = Array.FindLastIndex(waves["v(clk)"], clock => clock > 0.999 * point.Supply);
        return -waves.Pulse("i(vdd)", Math.Clamp(current[decided], Math.Min(0, current[0]), 0));
    }

    /// <summary>0 if it never decides.</summary>
    private static double Delay(SupplyPoint point, Waves waves) =>
        waves.Crossing(Decision, 0.5) - waves.Crossing("v(clk)", point.Supply / 2) ?? 0;
}
