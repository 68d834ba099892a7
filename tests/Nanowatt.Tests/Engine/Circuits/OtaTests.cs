using Nanowatt.Blocks.FrontEnds.AcCoupled;
using Nanowatt.Circuits;
using Nanowatt.Formats.Processes;
using Nanowatt.Formats.Spice;
using Nanowatt.Processes;

namespace Nanowatt.Tests.Engine.Circuits;

/// <summary>
/// The sized transistors in ngspice, at supplies and temperatures between the tables' points.
/// </summary>
public class OtaTests
{
    // Farads for each ampere of the tail, which put the follower's corner near 5 kHz.
    private const double LoadPerAmpere = 3e-4;

    public static TheoryData<string, string, double, double, double> Points =>
        new()
        {
            { "sky130", "tt", 1.7, 37, 1e-6 },
            { "sky130", "ss", 1.9, 0, 100e-9 },
            { "sky130", "ff", 1.5, 60, 400e-9 },
            { "gf180", "tt", 3.0, 37, 1e-6 },
            { "gf180", "ss", 2.4, 0, 100e-9 },
            { "gf180", "fs", 1.7, 60, 400e-9 },
        };

    [Theory]
    [MemberData(nameof(Points))]
    public void Noise_and_bandwidth_are_within_15_percent_of_ngspice(
        string name,
        string corner,
        double supply,
        double celsius,
        double current
    )
    {
        var circuit = Amplifier(name, corner, supply, celsius, current);
        var ota = circuit.Ota;
        double load = circuit.Amplifier.LoadCapacitance;
        double bandwidth = ota.GainBandwidth(load);

        // A follower, whose corner is the unity-gain frequency.
        var (response, noise) = Simulate(
            circuit,
            Netlist.Format($"vin plus 0 {circuit.Reference} ac 1\nvshort minus out 0\ncl out 0 {load}"),
            1
        );

        double[] ratios =
        [
            bandwidth / Corner(response, 1),
            Math.Sqrt(Power(ota, 1, 100)) / Rms(noise, "inoise_spectrum", 1, 100),
            Math.Sqrt(Power(ota, 1e3, 1e4)) / Rms(noise, "inoise_spectrum", 1e3, 1e4),
        ];
        Print(ratios);
        Assert.All(ratios, ratio => Assert.Equal(1, ratio, 0.15));
    }

    private static void Print(double[] ratios) =>
        TestContext.Current.TestOutputHelper?.WriteLine(
            "model over ngspice: " + string.Join(' ', ratios.Select(ratio => Invariant($"{ratio:F3}")))
        );

    private static AcCircuit Amplifier(string name, string corner, double supply, double celsius, double tail) =>
        AcCircuit.Size(
            new AcAmplifierParameters
            {
                LoadCapacitance = LoadPerAmpere * tail,
                BiasCurrent = 2 * tail,
                Supply = supply,
            },
            Technologies.Find(name)!.At(corner, celsius)
        );

    private static double Power(Ota ota, double from, double to) =>
        Enumerable
            .Range(0, 10_000)
            .Average(i => ota.WhiteNoise + ota.FlickerAt(double.Lerp(from, to, (i + 0.5) / 10_000))) * (to - from);

    // Where the response first falls 3 dB under a gain.
    private static double Corner(Waves response, double gain)
    {
        double[] levels = response["mag(v(out))"];
        double level = gain / Math.Sqrt(2);
        int after = Array.FindIndex(levels, Array.FindIndex(levels, at => at > level), at => at < level);
        double share = (level - levels[after - 1]) / (levels[after] - levels[after - 1]);
        return double.Lerp(response.Scale[after - 1], response.Scale[after], share);
    }

    private static double Rms(Waves noise, string vector, double from, double to)
    {
        var points = noise
            .Scale.Zip(noise[vector])
            .Where(at => at.First > 0.99 * from && at.First < 1.01 * to)
            .ToList();
        return Math.Sqrt(
            points
                .Zip(points.Skip(1))
                .Sum(step => step.First.Second * step.Second.Second * (step.Second.First - step.First.First))
        );
    }

    // The OTA between plus, minus and out, with the pair's wells on its sources.
    private static (Waves Response, Waves Noise) Simulate(AcCircuit circuit, string around, double lowest)
    {
        var ota = circuit.Ota;
        var process = ota.Pair.Process;
        var ngspice = new Ngspice(Needs.Program("ngspice"), Needs.Data($"pdk/{process.Name}"));
        var netlist = new Netlist(ProcessDescription.Load(process.Name).Plan.Cards, process.Rules)
            .Load(process.Corner, ngspice.Models)
            .Add($".temp {process.Temperature}\nvdd vdd 0 {circuit.Amplifier.Supply}")
            .Add($"ibias bias 0 {circuit.Amplifier.BiasCurrent / 2}")
            .Add($".nodeset v(out)={circuit.Reference} v(minus)={circuit.Reference} v(mirror)={ota.Load.GateVoltage}")
            .Add($".nodeset v(tail)={circuit.Reference + ota.Pair.GateVoltage}")
            .Add($".nodeset v(bias)={circuit.Amplifier.Supply - ota.Tail.GateVoltage}")
            .AddText(around);
        Add(netlist, "diode", ota.Tail, "bias bias vdd vdd");
        Add(netlist, "tail", ota.Tail, "tail bias vdd vdd");
        Add(netlist, "plus", ota.Pair, "mirror plus tail tail");
        Add(netlist, "minus", ota.Pair, "out minus tail tail");
        Add(netlist, "mirror", ota.Load, "mirror mirror 0 0");
        Add(netlist, "load", ota.Load, "out mirror 0 0");
        string sweep = Netlist.Format($"dec 20 {lowest} 1e7");
        var waves = ngspice.Run(
            netlist,
            [
                new Analysis("the response", [$"ac {sweep}"], "mag(v(out))"),
                new Analysis(
                    "the noise",
                    [$"noise v(out) vin {sweep}", "setplot previous"],
                    "inoise_spectrum",
                    "onoise_spectrum"
                ),
            ]
        );
        return (waves[0], waves[1]);
    }

    // In fingers of about the unit width, as it would be drawn.
    private static void Add(Netlist netlist, string name, Transistor device, string nodes)
    {
        var cards = netlist.Cards;
        double fingers = Math.Max(1, Math.Round(device.Width / device.Process.Rules.UnitWidthOf(device.Polarity)));
        double width = device.Width / fingers / cards.Scale;
        double junction = cards.JunctionLength / cards.Scale;
        double area = width * junction;
        double edge = 2 * (width + junction);
        string model = device.Polarity == Polarity.N ? cards.Nmos : cards.Pmos;
        string sizes = Netlist.Format(
            $"w={width} l={device.Length / cards.Scale} ad={area} as={area} pd={edge} ps={edge}"
        );

        // The cards of gf180 ignore a multiplier, and those of sky130 are slow to load without one.
        double together = device.Process.Name == "sky130" ? fingers : 1;
        for (int line = 0; line < fingers / together; line++)
        {
            netlist.Add($"{cards.Element}{name}{line} {nodes} {model} {sizes} m={together}");
        }
    }
}
