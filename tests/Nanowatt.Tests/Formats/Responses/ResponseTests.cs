using System.Numerics;
using Nanowatt.Formats.Chains;
using Nanowatt.Runs;
using Nanowatt.Signals;

namespace Nanowatt.Tests.Formats.Responses;

public sealed class ResponseTests : IDisposable
{
    private const double Density = 100e-9;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("Frequency (Hz),Gain (dB),Phase (deg)", 1, true)]
    [InlineData("Frequency (kHz),Magnitude (V/V)", 1000, false)]
    public void A_model_has_the_gain_and_phase_of_the_circuit(string heading, double hertz, bool phase)
    {
        string Row(double f)
        {
            var gain = -Circuit(f);
            return phase
                ? Invariant($"{f},{20 * Math.Log10(gain.Magnitude)},{double.RadiansToDegrees(gain.Phase)}")
                : Invariant($"{f / hertz},{gain.Magnitude}");
        }

        var chain = ChainFile.Load(Model(Table("ac.csv", heading, Row)));
        foreach (double tone in new[] { 0.5, 10, 150 })
        {
            var rig = Rig.Run(chain, Recording.FromSamples(Rig.Sine(tone, 1e-3, 4000, 80_000), 4000, "V"));
            var expected = Circuit(tone) * 1e-3;
            var errors = rig.Values.Select(
                (value, n) => value - (expected.Magnitude * Math.Sin((2 * Math.PI * tone * n / 4000) + expected.Phase))
            );
            Assert.InRange(Rig.Rms(errors.Skip(40_000).SkipLast(100)), 0, 0.03 * expected.Magnitude);
        }
    }

    [Theory]
    [InlineData(500)]
    [InlineData(64_000)]
    public void Its_noise_is_the_integral_of_the_spectrum_at_any_stored_rate(double rate)
    {
        string ac = Table("ac.csv", "freq,gain_db", f => Invariant($"{f},{20 * Math.Log10(Circuit(f).Magnitude)}"));
        string noise = Table("noise.csv", "Frequency (Hz),Input noise (nV/rtHz)", f =>
            Invariant($"{f},{Density * 1e9}")
        );
        var chain = ChainFile.Load(Model(ac, "--noise", noise));

        // An offset is blocked. A second-order Butterworth low-pass has a noise bandwidth of π/(2√2) of its corner.
        var rig = Rig.Run(chain, Recording.FromSamples(Enumerable.Repeat(0.05, (int)(30 * rate)).ToArray(), rate, "V"));
        double mean = rig.Values.Average();
        Preset.Near(
            100 * Density * Math.Sqrt(150 * Math.PI / Math.Sqrt(8)),
            Rig.Rms(rig.Values.Select(value => value - mean)),
            0.04
        );
        Assert.InRange(mean, -5e-3, 5e-3);
    }

    [Theory]
    [InlineData("")]
    [InlineData("set sqrnoise\nset filetype=ascii")]
    public void An_rc_filter_from_ngspice_has_its_corner_and_its_kt_over_c(string options)
    {
        scratch.Write(
            "rc.cir",
            $"""
            rc
            vin in 0 ac 2
            r1 in out 1meg
            c1 out 0 1n
            .control
            {options}
            ac dec 20 0.01 1meg
            write rc.raw
            noise v(out) vin dec 20 0.01 1meg
            set appendwrite
            setplot noise1
            write rc.raw
            quit
            .endc
            .end
            """
        );
        Needs.Run(Needs.Program("ngspice"), ["-b", "rc.cir"], scratch.Folder);

        var json = Call.Json("analyze", scratch["rc.raw"]);
        Assert.Equal(0, json.Number("front_end.gain_db"), 0.01);
        Preset.Near(1 / (2 * Math.PI * 1e-3), json.Number("front_end.high_corner_hz"), 0.01);
        var rig = Rig.Run(
            ChainFile.Load(Model(scratch["rc.raw"])),
            Recording.FromSamples(new double[30_000], 500, "V")
        );
        Preset.Near(Math.Sqrt(1.380649e-23 * 300.15 / 1e-9), Rig.Rms(rig.Values), 0.04);
    }

    [Theory]
    [InlineData("freq,gain\n1,40\n10,40\n100,37\n", "(dB) or (V/V)")]
    [InlineData("freq,gain (dB),phase\n1,40,0\n10,40,-0.1\n100,37,-0.8\n", "(deg) or (rad)")]
    [InlineData("freq,gain (dB),noise (V/rtHz)\n1,40,1e-7\n10,40,1e-7\n100,37,1e-7\n", "'input noise")]
    [InlineData("freq,gain (dB)\n1,40\n100,37\n1,30\n100,27\n", "point 3 is out of order")]
    [InlineData("freq,input noise (V/rtHz)\n1,1e-7\n10,1e-7\n100,1e-7\n", "no AC response")]
    public void A_table_that_could_mean_two_things_is_refused(string table, string cause) =>
        Assert.Contains(cause, Call.Refusal("analyze", scratch.Write("ac.csv", table)), StringComparison.Ordinal);

    [Fact]
    public void The_columns_may_come_in_any_order()
    {
        string table = scratch.Write("ac.csv", "gain (dB),freq (kHz)\n40,0.001\n40,0.01\n36.9897,0.1\n20,1\n");

        Assert.Equal(100, Call.Json("analyze", table).Number("front_end.high_corner_hz"), 0.1);
    }

    [Fact]
    public void A_stimulus_is_what_reaches_the_block_from_time_zero()
    {
        Call.Json("run", "ecg-patch", "--from", "1", "--to", "3", "--tap", "adc", "--out", scratch["x.pwl"]);
        var options = new RunOptions
        {
            From = 1,
            To = 3,
            Signals = ["afe"],
        };
        var reaching = Simulator.Run(Presets.Load("ecg-patch"), null, options).Signal("afe");

        double[][] lines =
        [
            .. File.ReadLines(scratch["x.pwl"])
                .Select(line => line.Split(' ').Select(text => Quantity.Parse(text, "")).ToArray()),
        ];
        Assert.Equal(0, lines[0][0]);
        Assert.Equal(2, lines[^1][0], 0.01);
        Assert.Equal(reaching.Values, lines.Select(line => line[1]), (a, b) => Math.Abs(a - b) < 1e-9);
        Assert.Contains(
            "codes or events",
            Call.Refusal("run", "ecg-patch", "--tap", "beats", "--out", scratch["y.pwl"]),
            StringComparison.Ordinal
        );
    }

    // 40 dB, a first-order high-pass at 0.5 Hz, and a second-order Butterworth low-pass at 150 Hz.
    private static Complex Circuit(double frequency)
    {
        var low = new Complex(0, frequency / 0.5);
        var high = new Complex(0, frequency / 150);
        return 100 * low / (1 + low) / (1 + (Math.Sqrt(2) * high) + (high * high));
    }

    private string Table(string name, string heading, Func<double, string> row) =>
        scratch.Write(
            name,
            string.Join('\n', Enumerable.Range(-20, 61).Select(step => row(Math.Pow(10, step / 10.0))).Prepend(heading))
        );

    private string Model(params string[] arguments)
    {
        Call.Json(["analyze", .. arguments, "--save-model", scratch["afe.toml"]]);
        return scratch["afe.toml"];
    }
}
