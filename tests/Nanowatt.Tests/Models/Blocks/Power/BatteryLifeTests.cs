using CsCheck;
using Nanowatt.Blocks.Converters.Ideal;
using Nanowatt.Blocks.Digital.Coprocessor;
using Nanowatt.Blocks.Power.Battery;
using Nanowatt.Blocks.Power.Bluetooth;
using Nanowatt.Blocks.Sensors.Accelerometer;
using Nanowatt.Chains;
using Nanowatt.Runs;
using Nanowatt.Sources;
using Nanowatt.Vitals.Breathing;

namespace Nanowatt.Tests.Models.Blocks.Power;

public class BatteryLifeTests
{
    private static RunResult Run(double sampleRate, double duration, params BlockParameters[] loads) =>
        Simulator.Run(
            new Chain(
                "loads",
                new SineSource { Frequency = 1, Duration = duration },
                [
                    new ChainBlock("adc", new QuantiserParameters { Bits = 16, SampleRate = sampleRate }),
                    .. loads.Select(load => new ChainBlock(BlockType.Of(load).Name, load)),
                ]
            )
        );

    [Fact]
    public void Radio_power_is_air_time_events_and_sleep()
    {
        // 9,600 bit/s is 60 packets of 20 bytes in 10 events. A packet is 296 µs on air, and 380 µs of gaps and answer.
        var metrics = Run(600, 10, new RadioParameters()).Metrics;
        Assert.Equal(60, metrics.Number("radio.packets_per_s")!.Value, 1e-9);
        Assert.Equal(10, metrics.Number("radio.connection_events_per_s")!.Value, 1e-9);
        Assert.Equal(
            (3.3 * 4.9e-3 * 60 * 676e-6) + (10 * 12e-6) + (3.3 * 1.4e-6),
            metrics.Number("power.blocks.radio")!.Value,
            1e-12
        );
    }

    [Theory]
    [InlineData(7_900, false)]
    [InlineData(8_100, true)]
    public void Radio_cannot_carry_more_than_128_kbit_a_second(double sampleRate, bool fails)
    {
        var result = Run(sampleRate, 1, new RadioParameters());
        Assert.Equal(fails, result.Warnings.Any(text => text.Contains("the link carries", StringComparison.Ordinal)));
        Assert.Equal(fails ? ["throughput"] : [], result.Broken());
    }

    [Theory]
    [InlineData(3.75, 7.5e-3, 0, null)]
    [InlineData(3.76, 7.5e-3, 0, "latency")]
    [InlineData(8, 7.5e-3, 0, "latency")]
    [InlineData(8, 16e-3, 0, null)]
    [InlineData(15.9, 1, 0, null)]
    [InlineData(16, 1, 0, "supervision_timeout")]
    // Seven tries fit in the timeout, 10,800 times a day: 0.14 drops at a loss of 20 %, and 2.4 at 30 %.
    [InlineData(8, 4, 0.2, null)]
    [InlineData(8, 4, 0.3, "supervision_timeout")]
    public void Radio_keeps_to_bluetooths_limits(double latency, double interval, double loss, string? rule)
    {
        var link = new RadioParameters
        {
            Latency = latency,
            ConnectionInterval = interval,
            PacketLoss = loss,
        };
        Assert.Equal(rule, Run(4, 10, link).Broken().SingleOrDefault());
    }

    [Fact]
    public void A_sleep_that_bluetooth_forbids_saves_nothing() =>
        Assert.Equal(
            1 / (500 * 7.5e-3),
            Run(4, 10, new RadioParameters { Latency = 8 }).Figure("radio.connection_events_per_s"),
            1e-12
        );

    [Fact]
    public void Lost_packets_are_paid_for_until_they_get_through()
    {
        // At a loss of 20 % a packet is sent 1 + 0.2 + 0.04 + ... = 1.25 times.
        var result = Run(600, 10, new RadioParameters { PacketLoss = 0.2 });
        Assert.Equal(
            (1.25 * ((3.3 * 4.9e-3 * 60 * 676e-6) + (10 * 12e-6))) + (3.3 * 1.4e-6),
            result.Figure("power.blocks.radio"),
            1e-12
        );
        Assert.Equal(1.25 * 9600 / 128e3, result.Figure("radio.load"), 1e-12);
    }

    [Theory]
    [InlineData(10, 0.95)]
    [InlineData(100, 0.5)]
    [InlineData(201, 0)]
    public void The_radios_peak_ends_the_cells_life_early(double ohms, double usable)
    {
        // 10 mW is 5 mA at the cutoff of 2 V, so the cell fails when its resistance has risen to 200 Ω.
        var link = new RadioParameters { Supply = 2, TransmitCurrent = 5e-3 };
        var cell = new BatteryParameters
        {
            Voltage = 3,
            Efficiency = 1,
            RegulatorCurrent = 0,
            Resistance = 0,
        };
        var stiff = Run(100, 1, cell, link);
        var sagging = Run(100, 1, cell with { Resistance = ohms }, link);
        Assert.Equal(usable, sagging.Figure("battery.life_days") / stiff.Figure("battery.life_days"), 1e-9);
        Assert.Equal(usable == 0 ? ["sag"] : [], sagging.Broken());
    }

    [Fact]
    public void The_regulator_drains_the_cell_with_no_load()
    {
        var cell = new BatteryParameters
        {
            RegulatorCurrent = 1e-6,
            Resistance = 0,
            SelfDischarge = 0,
        };
        Assert.Equal(0.2 / 1e-6 / 24, Run(100, 1, cell).Figure("battery.life_days"), 1e-6);
    }

    [Fact]
    public void Radio_sends_sparse_events_in_a_packet_each_and_sets_the_data_rate()
    {
        // Two minutes hold three windows, each with a rate of 8 bits.
        var chain = new Chain(
            "rates",
            new BreathSoundSource { Duration = 120, SampleRate = 1000 },
            [new("rate", new BreathRateParameters()), new("radio", new RadioParameters())]
        );
        var metrics = Simulator.Run(chain).Metrics;
        Assert.Equal(3 / 120.0, metrics.Number("radio.packets_per_s")!.Value, 1e-9);
        Assert.Equal(24 / 120.0, metrics.Number("data.bits_per_s")!.Value, 1e-9);
    }

    [Fact]
    public void Radio_warns_of_an_analog_input() =>
        Assert.Contains("analog", Assert.Single(Rig.Run(new RadioParameters(), [0, 1, 0], 1).Result.Warnings));

    [Fact]
    public void More_data_never_takes_less_power() =>
        Gen.Select(Gen.Int[1, 2000], Gen.Int[1, 2000], Gen.Int[1, 50])
            .ForAll(30, draw =>
            {
                double Power(double rate) =>
                    Run(rate, 2, new CoprocessorParameters(), new RadioParameters { Payload = draw.Item3 })
                        .Metrics.Number("power.total_w")!
                        .Value;
                Assert.True(Power(draw.Item1 + draw.Item2) > Power(draw.Item1));
            });

    [Fact]
    public void The_main_processor_wakes_once_for_each_full_buffer()
    {
        // At 500 S/s it wakes once a second for 2 ms, and reads 8,000 bits in 8 ms.
        var metrics = Run(500, 4, new CoprocessorParameters()).Metrics;
        Assert.Equal(3.3 * 600e-6 * 10e-3, metrics.Number("power.parts.coprocessor.main_processor")!.Value, 1e-12);
        Assert.Contains("cannot keep up", Assert.Single(Run(50_000, 1, new CoprocessorParameters()).Warnings));
    }

    [Fact]
    public void Life_is_capacity_over_the_current_of_every_block_wherever_the_battery_stands()
    {
        var cell = new BatteryParameters
        {
            Efficiency = 1,
            SelfDischarge = 0,
            Resistance = 0,
            RegulatorCurrent = 0,
        };
        Assert.Equal(
            0.2 / 1.8e-6 / 24,
            Run(100, 1, cell, new AccelerometerParameters()).Metrics.Number("battery.life_days")!.Value,
            1e-6
        );
        Assert.Equal(
            365.25 / 0.05,
            Run(100, 1, cell with { SelfDischarge = 0.05 }).Metrics.Number("battery.life_days")!.Value,
            1e-6
        );
    }

    [Fact]
    public void Pooled_life_follows_from_the_pooled_power()
    {
        BlockParameters[] loads =
        [
            new RadioParameters(),
            new BatteryParameters
            {
                SelfDischarge = 0,
                Resistance = 0,
                RegulatorCurrent = 0,
            },
        ];
        var total = RunResult.Total([Run(100, 3, loads), Run(4000, 1, loads)]).Metrics;
        Assert.Equal(
            0.2 * 3.3 * 0.9 / total.Number("power.total_w")!.Value / 24,
            total.Number("battery.life_days")!.Value,
            1e-9
        );
    }
}
