using Nanowatt.Blocks.FrontEnds.BandPass;
using Nanowatt.Blocks.FrontEnds.Dac;
using Nanowatt.Blocks.FrontEnds.Hysteresis;
using Nanowatt.Blocks.FrontEnds.Multiplexer;
using Nanowatt.Blocks.Sensors.Pressure;
using Nanowatt.Chains;
using Nanowatt.Signals;
using Nanowatt.Sources;
using static Nanowatt.Tests.Support.Preset;

namespace Nanowatt.Tests.Models.Blocks.FrontEnds;

public class FrontEndLimitTests
{
    private const double KT = 4.144e-21;

    [Theory]
    [InlineData("breath-monitor", "afe.supply=0.3", "headroom")]
    [InlineData("breath-monitor", "afe.nef=1", "nef")]
    [InlineData("breath-monitor", "afe.current=1n", "high_corner")]
    [InlineData("breath-monitor", "afe.current=1p", "leakage")]
    [InlineData("apnea-monitor", "comparator.window=10m", "window")]
    [InlineData("apnea-monitor", "comparator.comparator_offset=0", "comparator_offset")]
    [InlineData("apnea-monitor", "comparator.supply=0.5", "headroom")]
    [InlineData("soc-eeg", "mux.resistance=1", "capacitance")]
    [InlineData("soc-eeg", "mux.supply=5", "supply")]
    [InlineData("soc-ecg-motion", "dac.bias_current=0", "bias_current")]
    [InlineData("soc-ecg-motion", "dac.matching=0", "matching")]
    [InlineData("soc-ecg-motion", "dac.unit_capacitance=0.1f", "unit_capacitance")]
    [InlineData("soc-ecg-motion", "dac.energy_per_operation=0", "energy_per_operation")]
    [InlineData("soc-ecg", "electrodes.drive_gain=100", "drive_gain")]
    [InlineData("soc-ecg", "electrodes.drive_current=1n", "drive_current")]
    [InlineData("soc-ecg", "electrodes.supply=0.3", "headroom")]
    [InlineData("soc-pressure", "sensor.current=350u", "headroom")]
    public void A_value_beyond_the_process_breaks_a_block_that_was_feasible(string preset, string setting, string rule)
    {
        string block = setting.Split('.')[0];
        Assert.DoesNotContain(Run(preset, "source.duration=4").Violations, found => found.Block == block);
        Assert.Contains(Run(preset, "source.duration=4", setting).Violations, found =>
            found.Block == block && found.Rule == rule
        );
    }

    [Theory]
    [InlineData(500)]
    [InlineData(128e3)]
    public void The_band_pass_has_the_noise_of_its_nef_at_any_rate(double rate)
    {
        // Butterworth edges of order n lie at (π/2n)/sin(π/2n) times the corner, or that far below it.
        double band = (1.111 * 1000) - (1.026 * 200);
        double expected = 1000 * 10 * Math.Sqrt(2 * Math.PI * 0.02586 * KT / 200e-9 * band);
        double rms = Noise(new BandPassParameters { Gain = 60, Nef = 10 }, rate);
        Assert.Equal(0, Physics.AmplitudeToDb(rms / expected), 0.7);
    }

    [Theory]
    [InlineData(500)]
    [InlineData(128e3)]
    public void The_pressure_sensor_has_its_bridges_noise_at_any_rate(double rate) =>
        Near(
            76.6 * Math.Sqrt(4 * KT * 2.5e6 * Math.PI / 2 * 1000),
            Noise(new PressureSensorParameters(), rate, "Pa"),
            0.05
        );

    [Theory]
    [InlineData(500)]
    [InlineData(128e3)]
    public void The_multiplexer_and_the_dac_have_the_noise_of_their_capacitors_at_any_rate(double rate)
    {
        Near(Math.Sqrt(KT / 10e-12), Noise(new MultiplexerParameters(), rate), 0.05);
        Near(0.04 / 1.8 * Math.Sqrt(KT / (4096 * 20e-15)), Noise(new DacParameters(), rate), 0.05);
    }

    [Fact]
    public void The_multiplexers_driver_pays_for_a_low_resistance() =>
        // A follower of 500 Ω, which is on for 125 µs in every 2 ms.
        Near(
            1.8 * (2 * 1.35 * 0.02586 / 500) / 16,
            Rig.Run(new MultiplexerParameters { Resistance = 1e3 }, new double[100], 1000)
                .Result.Figure("power.parts.dut.driver"),
            0.01
        );

    [Fact]
    public void Half_the_comparators_offset_takes_four_times_the_area()
    {
        static double Area(double offset) =>
            Rig.Run(new HysteresisParameters { Window = 0.1, ComparatorOffset = offset }, [0, 0], 25)
                .Result.Figure("area_m2");
        Near(4, Area(1.5e-3) / Area(3e-3), 1e-6);
    }

    private static double Noise(BlockParameters block, double rate, string unit = "V")
    {
        var chain = new Chain(
            "rig",
            unit == "V" ? new SineSource() : new PressureSource(),
            [new ChainBlock("dut", block)]
        );
        double[] volts = Rig.Run(chain, Recording.FromSamples(new double[(int)(4 * rate)], rate, unit)).Values;
        double mean = volts.Average();
        return Rig.Rms(volts.Select(value => value - mean));
    }
}
