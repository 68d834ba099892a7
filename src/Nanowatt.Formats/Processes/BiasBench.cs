using Nanowatt.Formats.Spice;
using Nanowatt.Processes;
using Nanowatt.Processes.Measured;
using Nanowatt.Signals;

namespace Nanowatt.Formats.Processes;

/// <summary>
/// Makes the gm/ID tables. It reads the devices at their terminals, by AC and noise analyses, and so works with any
/// model. Currents are those of the source, which the drain junction's leakage does not reach.
/// </summary>
internal static class BiasBench
{
    private const double Frequency = 1e3;
    private const double Freezing = 273.15;

    // The drain is at the middle of its usual range, and follows a high gate at a margin that keeps it saturated.
    private const double DrainVoltage = 0.8;
    private const double Margin = 0.3;

    // Below this a current is not told well from gmin's.
    private const double LeastCurrent = 1e-13;

    private static readonly Device[] Devices =
    [
        new("ns", Polarity.N, ChannelLength.Short),
        new("nl", Polarity.N, ChannelLength.Long),
        new("ps", Polarity.P, ChannelLength.Short),
        new("pl", Polarity.P, ChannelLength.Long),
    ];

    public static void Measure(CornerBench bench)
    {
        double[] gates = [.. GateVoltages(bench.Rules.HighestSupply)];
        var analyses = bench.Axes.Temperatures.SelectMany(celsius =>
            gates.SelectMany(gate => Analyses(bench.Rules, celsius, gate))
        );
        var results = bench.Run(Circuit(bench), analyses).Chunk(2 + Devices.Length).Chunk(gates.Length);
        foreach (var (row, sweep) in results.Index())
        {
            double kT = Physics.Boltzmann * (bench.Axes.Temperatures[row] + Freezing);
            foreach (var device in Devices)
            {
                Record(
                    bench,
                    row,
                    device,
                    [.. gates.Zip(sweep, (gate, at) => Read(bench.Rules, device, gate, kT, at))]
                );
            }
        }
    }

    /// <summary>Roughly the unit inverter's input capacitance, once the tables are made.</summary>
    public static double InverterCapacitance(CornerBench bench) =>
        Enum.GetValues<Polarity>()
            .Sum(polarity =>
                bench.Rules.UnitWidthOf(polarity)
                * bench.Tables[TableKeys.Key(polarity, ChannelLength.Short, TableKeys.Capacitance)][0][^1]
            );

    // Close together through weak and moderate inversion, and wider above.
    private static IEnumerable<double> GateVoltages(double highest)
    {
        for (double gate = -0.21; gate < highest; gate += gate < 1.2 ? 0.07 : 0.2 * gate)
        {
            yield return gate;
        }

        yield return 1.01 * highest;
    }

    // Each device has a twin, with the AC signal on its drain and not on its gate. The PMOS's nodes mirror the NMOS's.
    private static Netlist Circuit(CornerBench bench)
    {
        var circuit = bench
            .NewCircuit()
            .AddText("vgate gn 0 0\nvdrain dn 0 0\nvsignal signal 0 0 ac 1")
            .AddText("egate gp 0 gn 0 -1\nedrain dp 0 dn 0 -1");
        foreach (var (name, polarity, channel) in Devices)
        {
            char type = name[0];
            circuit
                .Add($"eg{name} g{name} g{type} signal 0 1\nvs{name} s{name} 0 0\nh{name} noise{name} 0 vs{name} 1")
                .Transistor(name, polarity, $"d{type} g{name} s{name} 0", channel: channel)
                .Add($"ed{name} d{name} d{type} signal 0 1\nvt{name} t{name} 0 0")
                .Transistor($"twin{name}", polarity, $"d{name} g{type} t{name} 0", channel: channel);
        }

        return circuit;
    }

    private static IEnumerable<Analysis> Analyses(DesignRules rules, double celsius, double gate)
    {
        string point = Invariant($"the devices' bias at a Vgs of {gate:G3} V and {celsius} °C");
        double drain = Math.Max(Math.Min(rules.Supply / 2, DrainVoltage), gate - Margin);
        yield return new Analysis(
            point,
            [CornerBench.Heat(celsius), Netlist.Format($"alter vgate {gate}\nalter vdrain {drain}"), "op"],
            [.. Devices.Select(device => device.Current)]
        );
        yield return new Analysis(
            point,
            [Netlist.Format($"ac lin 1 {Frequency} {Frequency}")],
            [.. Devices.SelectMany(device => new[] { device.Gm, device.Gds, device.Susceptance })]
        );
        foreach (var device in Devices)
        {
            string noise = $"noise v(noise{device.Name}) vsignal dec 1 10 1e5";
            yield return new Analysis(point, [noise, "setplot previous"], "onoise_spectrum");
        }
    }

    private static Sample Read(DesignRules rules, Device device, double gate, double kT, Waves[] results)
    {
        double width = rules.UnitWidthOf(device.Polarity);
        double current = results[0][device.Current][0] * (device.Polarity == Polarity.N ? 1 : -1);
        double gm = results[1][device.Gm][0];
        var (white, flicker) = Split(results[2 + Array.IndexOf(Devices, device)]["onoise_spectrum"]);
        var point = new OperatingPoint(
            Efficiency: gm / current,
            Gain: gm / Math.Abs(results[1][device.Gds][0]),
            GateVoltage: gate,
            Capacitance: Math.Abs(results[1][device.Susceptance][0]) / (2 * Math.PI * Frequency * width),
            NoiseFactor: white / (4 * kT * gm),
            Flicker: flicker * width / (gm * gm)
        );
        return new Sample(current, point);
    }

    // The densities at 10 Hz, 1 kHz and 100 kHz fix W + K/f^a. Cards seldom have a = 1, so the flicker noise is given
    // as the 1/f noise that equals it at 10 Hz, the middle of a biosignal's band.
    private static (double White, double Flicker) Split(double[] amplitudes)
    {
        const double LeastShare = 1e-6;
        double low = amplitudes[0] * amplitudes[0];
        double middle = amplitudes[2] * amplitudes[2];
        double high = amplitudes[4] * amplitudes[4];
        double ratio = (low - middle) / (middle - high);
        double white = ratio is > 10 and < 1e4 ? high - ((middle - high) / (ratio - 1)) : middle;
        return (white, 10 * Math.Max(low - white, LeastShare * white));
    }

    private static void Record(CornerBench bench, int row, Device device, Sample[] sweep)
    {
        // From the top down, for as long as the gate is in control of the current.
        int first = sweep.Length - 1;
        while (first > 0 && sweep[first - 1].IsSound && sweep[first - 1].Current < sweep[first].Current)
        {
            first--;
        }

        Sample[] samples = sweep[first..];
        if (samples.Length < 3 || !samples[^1].IsSound)
        {
            string model = device.Polarity == Polarity.N ? "nmos" : "pmos";
            throw new NanowattException(
                $"the device named by {model} does not act as an {model.ToUpperInvariant()} with noise. "
                    + "Check its name, and that its terminals are drain, gate, source and body."
            );
        }

        double squares = bench.Rules.UnitWidthOf(device.Polarity) / bench.Rules.LengthOf(device.Channel);
        double[] logs = Array.ConvertAll(samples, sample => Math.Log(sample.Current / squares));
        Spline Through(Func<OperatingPoint, double> figure) => new(logs, [.. samples.Select(at => figure(at.Point))]);

        void Put(string figure, Func<double, double> at) =>
            bench.Tables[TableKeys.Key(device.Polarity, device.Channel, figure)][row] = Array.ConvertAll(
                bench.Axes.Densities,
                density => at(Math.Log(density))
            );

        void PutHeld(string figure, Func<OperatingPoint, double> value)
        {
            var curve = Through(point => Math.Log(value(point)));
            Put(figure, at => Math.Exp(curve.Held(at)));
        }

        var efficiency = Through(point => Math.Log(point.Efficiency));
        Put(TableKeys.Efficiency, at => Math.Exp(efficiency.ExtendedAbove(at)));
        Put(TableKeys.GateVoltage, Through(point => point.GateVoltage).Extended);
        PutHeld(TableKeys.Gain, point => point.Gain);
        PutHeld(TableKeys.Capacitance, point => point.Capacitance);
        PutHeld(TableKeys.NoiseFactor, point => point.NoiseFactor);
        PutHeld(TableKeys.Flicker, point => point.Flicker);
    }

    private sealed record Device(string Name, Polarity Polarity, ChannelLength Channel)
    {
        public string Current => $"i(vs{Name})";

        public string Gm => $"real(i(vs{Name}))";

        public string Gds => $"real(i(vt{Name}))";

        public string Susceptance => $"imag(i(eg{Name}))";
    }

    private sealed record Sample(double Current, OperatingPoint Point)
    {
        public bool IsSound => Current > LeastCurrent && Point is { Efficiency: > 0, NoiseFactor: > 0 };
    }
}
