using Nanowatt.Formats.Spice;
using Nanowatt.Processes;
using Nanowatt.Processes.Measured;

namespace Nanowatt.Formats.Processes;

/// <summary>
/// Measures what an amplifier needs of the long devices beside their gm/ID tables: the drain's conductance and
/// capacitance, and the slope of the 1/f noise. Each is the output of a current mirror.
/// </summary>
internal static class DrainBench
{
    private const double Step = 0.01;
    private const double Frequency = 1e3;

    // What stands for none, since the tables are read as logarithms.
    private const double LeastModulation = 1e-6;
    private const double LeastCapacitance = 1e-18;

    // Of the mirrors, one in weak inversion gives the capacitances, and one in strong inversion the noise.
    private const int Weak = 1;
    private const int Strong = 4;

    public static void Measure(CornerBench bench)
    {
        var polarities = Enum.GetValues<Polarity>();
        var analyses = bench.Axes.Temperatures.SelectMany(celsius =>
            polarities.SelectMany(polarity => Analyses(polarity, celsius))
        );
        foreach (var (index, found) in bench.Run(Circuit(bench), analyses).Chunk(3).Index())
        {
            var polarity = polarities[index % 2];
            void Put(string figure, params double[] values) =>
                bench.Tables[TableKeys.Key(polarity, figure)][index / 2] = values;
            double Capacitance(string vector) =>
                Math.Abs(found[1][vector][0]) / (2 * Math.PI * Frequency * bench.Rules.UnitWidthOf(polarity));

            double toGate = Capacitance(GateSusceptance(polarity));
            Put(TableKeys.Modulation, [.. Modulations(polarity, found[0])]);
            Put(TableKeys.DrainToGate, Math.Max(LeastCapacitance, toGate));
            Put(TableKeys.DrainToBody, Math.Max(LeastCapacitance, Capacitance(DrainSusceptance(polarity)) - toGate));
            Put(TableKeys.FlickerExponent, Exponent(found[2]["onoise_spectrum"]));
        }
    }

    private static string Name(Polarity polarity, int mirror) =>
        Invariant($"{(polarity == Polarity.N ? 'n' : 'p')}{mirror}");

    private static string Current(Polarity polarity, int mirror) => $"i(ed{Name(polarity, mirror)})";

    private static string GateSusceptance(Polarity polarity) => $"imag(i(egc{Name(polarity, Weak)}))";

    private static string DrainSusceptance(Polarity polarity) => $"imag(i(edc{Name(polarity, Weak)}))";

    private static Netlist Circuit(CornerBench bench)
    {
        var circuit = bench.NewCircuit().AddText("vdrain drain 0 0\nvsignal signal 0 0 ac 1");
        foreach (var polarity in Enum.GetValues<Polarity>())
        {
            int sign = polarity == Polarity.N ? 1 : -1;
            double squares = bench.Rules.UnitWidthOf(polarity) / bench.Rules.LongLength;
            foreach (var (mirror, density) in DrainTable.Densities.Index())
            {
                string name = Name(polarity, mirror);
                circuit
                    .Add($"i{name} 0 diode{name} {sign * density * squares}")
                    .Transistor($"diode{name}", polarity, $"diode{name} diode{name} 0 0", channel: ChannelLength.Long)
                    .Add($"eg{name} g{name} 0 diode{name} 0 1\ned{name} d{name} 0 drain 0 {sign}")
                    .Transistor(name, polarity, $"d{name} g{name} 0 0", channel: ChannelLength.Long);
            }

            // The overlap depends on Vgd, which is 0 in an amplifier whose output rests at its input's level.
            string weak = Name(polarity, Weak);
            circuit
                .Add($"egc{weak} gc{weak} 0 diode{weak} 0 1\nedc{weak} dc{weak} g{weak} signal 0 1")
                .Transistor($"c{weak}", polarity, $"dc{weak} gc{weak} 0 0", channel: ChannelLength.Long);
        }

        return circuit;
    }

    private static Analysis[] Analyses(Polarity polarity, double celsius)
    {
        string point = Invariant($"the devices' drains at {celsius} °C");
        string sweep = Netlist.Format($"dc vdrain 0 {DrainTable.Voltages[^1] + (2 * Step)} {Step}");
        string[] currents = [.. DrainTable.Densities.Select((_, mirror) => Current(polarity, mirror))];
        string[] ac = [Netlist.Format($"ac lin 1 {Frequency} {Frequency}")];
        string noise = $"noise v(diode{Name(polarity, Strong)}) vsignal dec 1 0.01 100";
        return
        [
            new(point, [CornerBench.Heat(celsius), sweep], currents),
            new(point, ac, GateSusceptance(polarity), DrainSusceptance(polarity)),
            new(point, [noise, "setplot previous"], "onoise_spectrum"),
        ];
    }

    private static IEnumerable<double> Modulations(Polarity polarity, Waves sweep) =>
        from drain in DrainTable.Voltages
        let at = (int)Math.Round(drain / Step)
        from mirror in Enumerable.Range(0, DrainTable.Densities.Length)
        let current = sweep[Current(polarity, mirror)]
        select Math.Max(LeastModulation, (current[at + 1] - current[at - 1]) / (2 * Step * current[at]));

    // Three densities, two decades apart, fix the a of W + K/f^a. Cards with no such noise are given a = 1.
    private static double Exponent(double[] amplitudes)
    {
        double[] densities = Array.ConvertAll(amplitudes, amplitude => amplitude * amplitude);
        double exponent = Math.Log10((densities[0] - densities[2]) / (densities[2] - densities[4])) / 2;
        return densities[0] > 2 * densities[4] && exponent is > 0.5 and < 2 ? exponent : 1;
    }
}
