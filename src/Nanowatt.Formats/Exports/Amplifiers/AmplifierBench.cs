using Nanowatt.Formats.Spice;
using Nanowatt.Signals;

namespace Nanowatt.Formats.Exports.Amplifiers;

/// <summary>The benches of an amplifier, and the same figures read from the model's curves.</summary>
internal sealed class AmplifierBench
{
    // Hertz: the band in which `analyze` gives a front end's noise.
    private const double NoiseFrom = 0.5;
    private const double NoiseTo = 100;
    private const int Steps = 2000;

    private readonly AmplifierCircuit circuit;
    private readonly double lowest;
    private readonly double highest;
    private readonly double gain;
    private readonly double? lowCorner;
    private readonly double? highCorner;

    public AmplifierBench(AmplifierCircuit circuit, string path)
    {
        this.circuit = circuit;
        var (low, high) = circuit.Poles;
        lowest = Math.Pow(10, Math.Floor(Math.Log10(Math.Min(NoiseFrom, (low > 0 ? low : high) / 30))));
        highest = Math.Pow(10, Math.Ceiling(Math.Log10(Math.Max(2 * NoiseTo, 30 * high))));

        double[] grid = Grid(lowest, highest);
        double peak = grid.MaxBy(circuit.Gain);
        gain = circuit.Gain(peak);
        lowCorner = Corner([.. grid.Where(frequency => frequency <= peak).Reverse()]);
        highCorner = Corner([.. grid.Where(frequency => frequency >= peak)]);

        // ngspice's control language would expand or run much else.
        static char Plain(char letter) => char.IsAsciiLetterOrDigit(letter) || letter is '-' or '.' ? letter : '_';
        RawFile = string.Concat(Path.GetFileNameWithoutExtension(path).Select(Plain)) + ".raw";
    }

    public string RawFile { get; }

    /// <summary>Reports what ngspice should find.</summary>
    public void Predict(ExportJob job)
    {
        double decibels = Physics.AmplitudeToDb(gain);
        double noise = Noise(NoiseFrom, NoiseTo);
        double total = Noise(lowest, highest);
        job.Metrics.Group("predicted")
            .Set("power_w", circuit.Power)
            .Set("gain_db", decibels)
            .Set("low_corner_hz", lowCorner)
            .Set("high_corner_hz", highCorner)
            .Set("noise_v", noise)
            .Set("noise_from_hz", NoiseFrom)
            .Set("noise_to_hz", NoiseTo)
            .Set("total_noise_v", total);

        string from = lowCorner is null ? "DC" : Quantity.Format(lowCorner, "Hz");
        string to = (highCorner is null ? "beyond " : "") + Quantity.Format(highCorner ?? highest, "Hz");
        string band = Invariant($"rms from {NoiseFrom} to {NoiseTo} Hz");
        job.Lines.Add(new("Power", Quantity.Format(circuit.Power, "W")));
        job.Lines.Add(new("Gain", $"{Quantity.Fixed(decibels, "dB")} from {from} to {to}"));
        job.Lines.Add(
            new("Input noise", $"{Quantity.Format(noise, "V")} {band}, {Quantity.Format(total, "V")} in all")
        );
        job.Lines.Add(new("Next", $"run `ngspice -b` on it in its folder, and `nanowatt analyze {RawFile}`"));
    }

    public string Text(double celsius)
    {
        string sweep = Netlist.Format($"dec 50 {lowest} {highest}");
        string corners =
            (lowCorner is null ? "" : "meas ac low_corner_hz when below_peak=-3.0103 rise=1\n")
            + (highCorner is null ? "" : "meas ac high_corner_hz when below_peak=-3.0103 fall=1\n");
        return Netlist.Format(
            $"""
            * The bench
            .temp {celsius}
            vdd vdd 0 {circuit.Supply}
            vin in 0 dc 0 ac 1
            xamp in out vdd 0 amplifier

            .control
            set num_threads=1
            op
            let power_w = -v(vdd) * i(vdd)
            print power_w

            ac {sweep}
            let gain = vecmax(mag(v(out)))
            let gain_db = db(gain)
            let below_peak = db(v(out)) - gain_db
            print gain_db
            {corners}write {RawFile} v(out)

            * The output's noise over the highest gain: in a biosignal's band, and all that a converter would alias.
            noise v(out) vin dec 200 {NoiseFrom} {NoiseTo}
            let noise_v = onoise_total / ac1.gain
            print noise_v
            noise v(out) vin {sweep}
            let total_noise_v = onoise_total / ac1.gain
            print total_noise_v
            setplot previous
            set appendwrite
            write {RawFile} onoise_spectrum
            quit
            .endc
            .end
            """
        );
    }

    private static double[] Grid(double from, double to) =>
        [.. Enumerable.Range(0, Steps + 1).Select(i => from * Math.Pow(to / from, (double)i / Steps))];

    // Where the gain is first 3 dB down, on a way that leads from its peak.
    private double? Corner(double[] way)
    {
        double level = gain / Math.Sqrt(2);
        int after = Array.FindIndex(way, frequency => circuit.Gain(frequency) < level);
        if (after < 0)
        {
            return null;
        }

        double before = circuit.Gain(way[after - 1]);
        return double.Lerp(way[after - 1], way[after], (level - before) / (circuit.Gain(way[after]) - before));
    }

    private double Noise(double from, double to)
    {
        double[] grid = Grid(from, to);
        double power = grid.Zip(grid.Skip(1), (low, high) => circuit.Noise(Math.Sqrt(low * high)) * (high - low)).Sum();
        return Math.Sqrt(power) / gain;
    }
}
