using Nanowatt.Blocks.Converters.Sar;
using Nanowatt.Chains;
using Nanowatt.Circuits;
using Nanowatt.Formats.Chains;
using Nanowatt.Processes;
using Nanowatt.Results;
using Nanowatt.Runs;
using Nanowatt.Signals;

namespace Nanowatt.Tests.Models.Blocks.Converters;

/// <summary>What the process does to a SAR converter.</summary>
public class SarCircuitTests
{
    private static readonly SarParameters Quiet = new()
    {
        Bits = 16,
        Mismatch = 0,
        SamplingNoise = 0,
        ComparatorNoise = 0,
    };

    private static Process Node => Presets.Load("sar").Process;

    [Theory]
    [InlineData("sar", "sky130")]
    [InlineData("sar", "gf180")]
    [InlineData("sar", "28nm")]
    [InlineData("sar", "65nm")]
    [InlineData("sar", "180nm")]
    [InlineData("sar", "350nm")]
    [InlineData("sar-8b", "180nm")]
    [InlineData("sar-10b-soc", "180nm")]
    public void The_presets_can_be_built(string preset, string process) =>
        Assert.Empty(Broken(Presets.Load(preset).With("process.use", process)));

    [Theory]
    [InlineData("timing", "sample_rate=1G")]
    [InlineData("timing", "sample_rate=1M", "logic_supply=0.3")]
    [InlineData("supply", "supply=0.2", "range=auto")]
    [InlineData("reference", "range=1.5")]
    [InlineData("tracking", "switch_capacitance=5f")]
    [InlineData("common_mode", "common_mode=0.8")]
    [InlineData("loading", "comparator_noise=5u")]
    [InlineData("unit_capacitance", "unit_capacitance=0.1f", "mismatch=auto", "sampling_noise=auto")]
    [InlineData("matching", "matching=0.1%")]
    [InlineData("mismatch", "mismatch=0")]
    [InlineData("sampling_noise", "sampling_noise=0")]
    [InlineData("comparator_noise", "comparator_noise=0")]
    [InlineData("switch_capacitance", "switch_capacitance=0")]
    [InlineData("hold_leakage", "hold_leakage=0")]
    [InlineData("dac_time_constant", "dac_time_constant=0.1p")]
    [InlineData("latch_capacitance", "latch_capacitance=1f")]
    [InlineData("logic_capacitance", "logic_capacitance=10f")]
    [InlineData("leakage", "leakage=0")]
    public void What_the_process_cannot_reach_is_a_violation(string rule, params string[] settings) =>
        Assert.Contains(rule, Broken(Sar(settings)));

    [Fact]
    public void Any_mix_of_extremes_gives_finite_figures()
    {
        string[][] ends =
        [
            ["bits=1", "bits=10", "bits=20"],
            ["sample_rate=0.01", "sample_rate=1M", "sample_rate=10G"],
            ["supply=0.2", "supply=1", "supply=100"],
            ["range=1m", "range=auto", "range=100"],
            ["common_mode=0", "common_mode=auto", "common_mode=100"],
            ["switching=conventional", "switching=monotonic", "switching=merged"],
            ["switch=nmos", "switch=complementary", "switch=bootstrapped"],
            ["switch_capacitance=0", "switch_capacitance=auto", "switch_capacitance=1n"],
            ["comparator_noise=0", "comparator_noise=1u", "comparator_noise=1"],
            ["dac_time_constant=0", "dac_time_constant=auto", "dac_time_constant=1"],
            ["hold_capacitance=0.1f", "hold_capacitance=auto", "hold_capacitance=1u"],
        ];
        string[] processes = ["28nm", "600nm", "sky130"];
        var random = new Random(1);
        for (int trial = 0; trial < 90; trial++)
        {
            string[] settings = Array.ConvertAll(ends, choices => choices[random.Next(choices.Length)]);
            var metrics = Measure(Sar(settings).With("process.use", processes[trial % processes.Length]));

            Assert.All(["power.total_w", "area_m2", "sizing.adc.highest_rate_hz"], key =>
                Assert.True(
                    metrics.Number(key) is > 0 and < double.MaxValue,
                    $"{key} with {string.Join(' ', settings)}"
                )
            );
        }
    }

    [Fact]
    public void The_highest_rate_is_where_the_timing_breaks()
    {
        double highest = Measure(Sar("sample_rate=10G")).Number("sizing.adc.highest_rate_hz")!.Value;

        Assert.Empty(Broken(Sar().With("adc.sample_rate", highest / 2)));
        Assert.Contains("timing", Broken(Sar().With("adc.sample_rate", highest * 2)));
    }

    [Fact]
    public void The_array_takes_its_charge_from_the_supply()
    {
        // Monotonic switching draws 255.5 C·Vref for a 10-bit code, on average.
        var sar = Quiet with { Bits = 10, Switching = Switching.Monotonic, Supply = 1.8, UnitCapacitance = 1e-12 };
        double[] volts = [.. Enumerable.Range(0, 1024).Select(code => (code - 511.5) / 1024)];

        double watts = Rig.Run(sar, volts, 1000).Metrics.Number("power.parts.dut.dac")!.Value;

        Assert.Equal(255.5 * 0.5 * 1.8, watts / 1000 / 1e-12, 0.1);
    }

    [Fact]
    public void Half_the_comparator_noise_takes_four_times_the_energy()
    {
        static double Watts(string noise) =>
            Measure(Sar($"comparator_noise={noise}")).Number("power.parts.adc.comparator")!.Value;

        Assert.Equal(4, Watts("50u") / Watts("100u"), 1e-6);
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(1.8)]
    public void No_comparator_beats_the_shot_noise_of_its_charge(double supply)
    {
        var comparator = new ComparatorBank(Node, supply, 10);
        double electrons = comparator.Energy / supply / Physics.ElectronCharge;
        double limit = 2 * Node.ThermalVoltage / Math.Sqrt(electrons);

        Assert.InRange(comparator.Noise, limit, 10 * limit);
    }

    [Fact]
    public void Unresolved_decisions_add_the_error_of_sparkle_codes()
    {
        // Decision k is unresolved for a share 2^k·w of the inputs, and then errs by 2^-(k+1): w/2 in the mean square.
        const double Window = 1.0 / (1 << 12);
        const int Count = 1 << 16;
        var sar = Quiet with { Bits = 10 };
        var dac = new CapacitorDac(sar, 0, 1e-15, new NoiseStream(1));
        double[] volts = [.. Enumerable.Range(0, Count).Select(n => ((n + 0.5) / Count) - 0.5)];
        double[] Codes(double window)
        {
            var search = new SarSearch(sar, dac, new SearchErrors(0, 0, 0, 0, window));
            double[] codes = new double[Count];
            search.Convert(volts, codes, 0, search.Streams(new NoiseStream(1)));
            return codes;
        }

        double error = Rig.Rms(Codes(Window).Zip(Codes(0), (late, right) => (late - right) / 1024));

        Assert.Equal(Window / 2, error * error, Window / 50);
    }

    [Fact]
    public void A_hold_capacitor_follows_a_step_through_the_switch_resistance()
    {
        var sar = Quiet with
        {
            Range = 0.01,
            HoldCapacitance = 1e-6,
            SwitchCapacitance = 2e-15,
            Supply = 1.8,
            Clocks = 1000,
        };
        double siemens = new SarDesign(sar, Node, 1).Switch.Units * Node.Devices.Conductance(Polarity.N, 1.793, 0.007);
        double left = Math.Exp(-0.984e-3 * siemens / 1e-6);

        var rig = Rig.Run(sar, [.. Enumerable.Repeat(0.002, 64)], 1000);

        Assert.InRange(left, 0.1, 0.9);
        Assert.All([0, 1, 2], n =>
            Assert.Equal(0.002 * (1 - Math.Pow(left, n + 1)), rig.Output.Info.ToSource(rig.Values[n]), 1e-5)
        );
    }

    [Fact]
    public void A_switch_that_is_off_does_not_sample()
    {
        var sar = Quiet with
        {
            SampleRate = 1e5,
            Range = 0.2,
            CommonMode = 0.9,
            HoldCapacitance = 10e-12,
            SwitchCapacitance = 1e-14,
        };
        double[] volts = Rig.Sine(5000, 0.09, 1e5, 100);
        double Swing(SarParameters design)
        {
            var rig = Rig.Run(design, volts, 1e5);
            return Rig.Rms(rig.Values.Select(rig.Output.Info.ToSource));
        }

        Assert.InRange(Swing(sar), 0, 1e-3);
        Assert.Equal(0.09 / Math.Sqrt(2), Swing(sar with { Switch = SamplingCircuit.Complementary }), 2e-3);
    }

    [Fact]
    public void The_lag_of_an_nmos_switch_distorts_in_proportion_to_the_tone()
    {
        // The error is τ(v)·dv/dt. Its harmonics double with the frequency.
        var sar = Quiet with
        {
            Range = 0.4,
            Bits = 18,
            HoldCapacitance = 200e-12,
            SwitchCapacitance = 2e-15,
            DummySwitch = true,
            DummyMismatch = 0,
            HoldLeakage = 0,
        };
        double Second(double tone)
        {
            var rig = Rig.Run(sar, Rig.Sine(tone, 0.19, 1000, 1400), 1000);
            double[] volts = [.. rig.Values[200..1200].Select(rig.Output.Info.ToSource)];
            return Math.Abs(volts.Zip(Rig.Sine(2 * tone, 2, 1000, 1000), (volt, sine) => volt * sine).Average());
        }

        Assert.InRange(Second(50), 5e-6, 1e-3);
        Assert.Equal(2, Second(100) / Second(50), 0.1);
    }

    [Fact]
    public void A_slow_converter_loses_its_sample_through_the_open_switch()
    {
        // Near the last decision the sample has fallen by I·t/C. The switch leaks where its input nears ground.
        var sar = Quiet with
        {
            Bits = 10,
            SampleRate = 1,
            UnitCapacitance = 2e-15,
            Switching = Switching.Merged,
            CommonMode = 0.25,
        };
        var design = new SarDesign(sar, Node, 1);
        double fall = design.OffCurrent * (9.0 / 11) / design.Capacitors.Hold;

        var rig = Rig.Run(sar, Rig.Sine(0.0313, 0.4, 1, 2000), 1);
        double mean = rig.Values.Average(rig.Output.Info.ToSource) - Rig.Sine(0.0313, 0.4, 1, 2000).Average();

        Assert.InRange(fall, 1e-3, 1);
        Assert.InRange(-mean, fall / 3, fall);
    }

    [Theory]
    [InlineData("Merged", true)]
    [InlineData("Conventional", false)]
    public void A_comparator_on_a_sampling_top_plate_raises_the_gain(string switching, bool samples)
    {
        // Its capacitance takes charge with the array's, which alone can cancel it: (C + Cp)·Vin = C·Vdac.
        var sar = Quiet with
        {
            Bits = 12,
            UnitCapacitance = 1e-15,
            ComparatorNoise = 7e-5,
            Switching = Enum.Parse<Switching>(switching),
        };
        var design = new SarDesign(sar, Node, 1);
        double share = design.Comparator.RestingCapacitance / design.Capacitors.Array;
        double[] volts = Rig.Sine(31.3, 0.4, 1000, 4000);

        var rig = Rig.Run(sar, volts, 1000);
        double gain = Rig.Rms(rig.Values.Select(rig.Output.Info.ToSource)) / Rig.Rms(volts);

        Assert.InRange(share, 0.005, 0.2);
        Assert.Equal(samples ? 1 + share : 1, gain, share / 5);
    }

    [Fact]
    public void The_drivers_keep_the_kickback_within_a_step_unless_a_preamplifier_shields_them()
    {
        var sar = new SarParameters
        {
            Supply = 1.8,
            Range = 1.8,
            ComparatorNoise = 3e-4,
        };
        double Steps(SarParameters given)
        {
            var design = new SarDesign(given, Node, 1);
            double siemens = design.Drivers.Rails.Min(rail => rail.Switches.Sum(one => one.Conductance(rail.Level)));
            return design.Comparator.KickCurrent / siemens / (1.8 / 1024);
        }

        Assert.InRange(Steps(sar), 0, 1);
        Assert.InRange(Steps(sar with { ComparatorCurrent = 1e-15 }), 1, 100);
    }

    [Fact]
    public void Sampling_noise_follows_the_temperature()
    {
        double noise = Measure(Sar("sampling_noise=auto").With("process.temperature", 125))
            .Number("sizing.adc.sampling_noise_v")!
            .Value;

        Assert.Equal(Math.Sqrt(1.380649e-23 * 398.15 / (1024 * 4e-15)), noise, 1e-9);
    }

    [Fact]
    public void Noise_does_not_depend_on_the_rate_of_the_recording()
    {
        static double Noise(double stored)
        {
            var sar = new SarParameters
            {
                Bits = 16,
                SampleRate = 500,
                Mismatch = 0,
                SamplingNoise = 2e-4,
            };
            var rig = Rig.Run(sar, new double[(int)(8 * stored)], stored);
            return Rig.Rms(rig.Values.Select(rig.Output.Info.ToSource));
        }

        Assert.Equal(1, Noise(128_000) / Noise(500), 0.05);
    }

    [Theory]
    [InlineData("area_m2")]
    [InlineData("sizing.adc.switch_width_m")]
    [InlineData("sizing.adc.driver_units")]
    [InlineData("sizing.adc.comparator_latches")]
    public void The_circuit_is_the_same_at_every_corner(string key)
    {
        var chain = Sar("sample_rate=2M", "switching=merged", "comparator_noise=100u");

        Assert.Equal(
            Measure(chain).Number(key)!.Value,
            Measure(chain.With("process.corner", "ff").With("process.temperature", 85)).Number(key)
        );
    }

    [Fact]
    public void Surroundings_are_paid_only_where_they_count()
    {
        var counted = Measure(Sar("surroundings=counted"));

        // Each sample charges the array across half the range at least.
        Assert.InRange(counted.Number("power.parts.adc.driver")!.Value, 1000 * 4.096e-12 * 0.5, 1e-6);
        Assert.Equal(
            counted.Number("sizing.adc.reference_w")!.Value,
            counted.Number("power.parts.adc.reference")!.Value,
            1e-15
        );
        Assert.Null(Measure(Sar()).Number("power.parts.adc.driver"));
    }

    [Fact]
    public void Half_the_jitter_takes_four_times_the_clock_power()
    {
        static double Watts(string jitter) => Measure(Sar($"jitter={jitter}")).Number("power.parts.adc.clock")!.Value;

        Assert.Equal(4, Watts("1n") / Watts("2n"), 1e-6);
    }

    private static Chain Sar(params string[] settings) =>
        settings
            .Select(setting => setting.Split('='))
            .Aggregate(Presets.Load("sar"), (chain, setting) => chain.With($"adc.{setting[0]}", setting[1]));

    private static RunResult Run(Chain chain)
    {
        double rate = ((SarParameters)chain.Blocks[0].Parameters).SampleRate;
        return Simulator.Run(chain, Recording.FromSamples(Rig.Sine(0.03 * rate, 0.05, rate, 64), rate, "V"));
    }

    private static Metrics Measure(Chain chain) => Run(chain).Metrics;

    private static IEnumerable<string> Broken(Chain chain) => Run(chain).Violations.Select(violation => violation.Rule);
}
