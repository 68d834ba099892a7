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
    public void Radio_warns_beyond_128_kbit_a_second(double sampleRate, bool warns) =>
        Assert.Equal(
            warns,
            Run(sampleRate, 1, new RadioParameters())
                .Warnings.Any(warning => warning.Contains("the link carries", StringComparison.Ordinal))
        );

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
        var cell = new BatteryParameters { Efficiency = 1, SelfDischarge = 0 };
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
        BlockParameters[] loads = [new RadioParameters(), new BatteryParameters { SelfDischarge = 0 }];
        var total = RunResult.Total([Run(100, 3, loads), Run(4000, 1, loads)]).Metrics;
        Assert.Equal(
            0.2 * 3.3 * 0.9 / total.Number("power.total_w")!.Value / 24,
            total.Number("battery.life_days")!.Value,
            1e-9
        );
    }
}
