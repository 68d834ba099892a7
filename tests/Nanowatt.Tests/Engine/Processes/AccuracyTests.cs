using System.Collections.Concurrent;
using Nanowatt.Processes;

namespace Nanowatt.Tests.Engine.Processes;

/// <summary>The built-in tables against ngspice, at supplies and temperatures that they do not hold.</summary>
public class AccuracyTests(ITestOutputHelper output)
{
    [Theory]
    [InlineData("sky130", "tt", 1.52, 5)]
    [InlineData("sky130", "ss", 1.08, 50)]
    [InlineData("sky130", "ff", 0.65, -12)]
    [InlineData("gf180", "sf", 2.35, 100)]
    [InlineData("gf180", "ff", 1.3, -12)]
    [InlineData("gf180", "ss", 0.64, 55)]
    public void The_tables_agree_with_ngspice(string name, string corner, double supply, double celsius) =>
        Assert.Empty(Misses(name, corner, supply, celsius));

    // The source of the manual's table of errors.
    [Fact(Explicit = true)]
    public void They_agree_over_the_whole_range()
    {
        double[] temperatures = [-25, 105, 0, 52];
        (string Name, double[] Supplies)[] processes =
        [
            ("sky130", [0.56, 0.65, 0.75, 0.85, 0.95, 1.07, 1.22, 1.38, 1.53, 1.7, 1.9, 0.62]),
            ("gf180", [0.55, 0.65, 0.75, 0.85, 0.97, 1.12, 1.3, 1.5, 1.7, 1.95, 2.35, 2.95, 3.45, 1.0, 0.62]),
        ];
        var points = processes.SelectMany(process => process.Supplies.Select((supply, i) => (process.Name, supply, i)));
        ConcurrentBag<string> misses = [];

        Parallel.ForEach(points, point =>
        {
            var corners = Technologies.Find(point.Name)!.Corners;
            double celsius = temperatures[point.i % temperatures.Length];
            Misses(point.Name, corners[point.i % corners.Count], point.supply, celsius).ForEach(misses.Add);
        });

        Assert.Empty(misses);
    }

    private List<string> Misses(string name, string corner, double supply, double celsius)
    {
        var process = Technologies.Find(name)!.At(corner, celsius);
        var simulated = new Simulated(name, corner, supply, celsius);
        List<string> misses = [];
        void Compare(string figure, double tabled, double found, double tolerance)
        {
            double ratio = tabled / found;
            string line = Invariant($"{name} {corner} {supply} V {celsius} °C, {figure}: {ratio:F3} of {found:G4}");
            output.WriteLine(line);
            if (!(ratio < 1 + tolerance && ratio > 1 / (1 + tolerance)))
            {
                misses.Add(line);
            }
        }

        var gate = process.GateAt(supply);
        var ring = simulated.Ring(gate.Delay);
        Compare("gate delay", gate.Delay, ring.Delay, 0.25);
        Compare("gate energy", gate.Energy + (10 * gate.Delay * gate.Leakage * supply), ring.Energy, 0.25);

        double level = 0.27 * supply;
        var rest = simulated.AtRest(level);
        Compare("leakage", gate.Leakage, rest.Leakage, 1);
        Compare("NMOS switch", 1 / process.Devices.Conductance(Polarity.N, supply - level, level), rest.Nmos, 0.25);
        Compare("PMOS switch", 1 / process.Devices.Conductance(Polarity.P, supply - level, level), rest.Pmos, 0.25);

        var latch = process.Devices.LatchAt(supply);
        var comparator = simulated.Comparator(latch.Delay, 2 * gate.Delay);
        Compare("comparator delay", latch.Delay, comparator.Delay, 0.25);
        Compare("comparator energy", latch.Energy, comparator.Energy, 0.25);

        // The current grows with the supply, so that the points cover weak to strong inversion.
        double current = 2e-9 * Math.Pow(supply / 0.55, name == "sky130" ? 6 : 4);
        var channel = celsius < 20 ? ChannelLength.Short : ChannelLength.Long;
        foreach (var polarity in Enum.GetValues<Polarity>())
        {
            var device = new Transistor(process, polarity, channel, process.Rules.UnitWidthOf(polarity), current);
            double high = device.TransitFrequency / 10;
            double band = (99 * device.WhiteNoise) + (Math.Log(100) * device.FlickerNoise);
            var diode = simulated.Diode(polarity, channel, current, high);
            Compare("gm", device.Gm, diode.Gm, 0.15);
            Compare("band noise", Math.Sqrt(band), diode.BandNoise, 0.15);
            Compare("white noise", Math.Sqrt(device.WhiteNoise + (device.FlickerNoise / high)), diode.Density, 0.15);
        }

        return misses;
    }
}
