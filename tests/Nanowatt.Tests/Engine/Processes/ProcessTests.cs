using CsCheck;
using Nanowatt.Processes;

namespace Nanowatt.Tests.Engine.Processes;

public class ProcessTests
{
    private static readonly string[] Names = ["sky130", "gf180", "28nm", "180nm", "600nm"];

    private static readonly Gen<Process> Processes = Gen.Select(
        Gen.Int[0, Names.Length - 1].Select(i => Names[i]),
        Gen.Int[0, 14],
        Gen.Int[-8, 25],
        (name, corner, step) =>
        {
            var technology = Technologies.Find(name)!;
            return technology.At(technology.Corners[corner % technology.Corners.Count], 5 * step);
        }
    );

    [Fact]
    public void Every_figure_is_finite_and_positive() =>
        Gen.Select(
                Processes,
                Logarithmic(0.05, 100),
                Gen.Int[-1000, 1000].Select(step => step / 1e3),
                Logarithmic(1e-15, 1e9),
                Gen.Enum<Polarity>()
            )
            .ForAll(2000, drawn =>
            {
                var (process, supply, share, density, polarity) = drawn;
                var gate = process.GateAt(supply);
                var latch = process.Devices.LatchAt(supply);
                var bias = process.Devices.Bias(
                    polarity,
                    share < 0 ? ChannelLength.Short : ChannelLength.Long,
                    density
                );
                double[] figures =
                [
                    .. new[] { gate.Delay, gate.Fo4Delay, gate.Capacitance, gate.Energy, gate.Leakage },
                    .. new[] { latch.Energy, latch.Delay, latch.TimeConstant, latch.Efficiency },
                    .. new[] { bias.Efficiency, bias.Gain, bias.GateVoltage, bias.Capacitance, bias.NoiseFactor },
                    bias.Flicker,
                    process.Devices.Conductance(polarity, share * supply, Math.Abs(share) * supply),
                    process.Devices.OffCurrent(polarity, Math.Abs(share) * supply),
                    process.Devices.Threshold(polarity),
                ];

                Assert.All(figures, figure => Assert.True(figure > 0 && double.IsFinite(figure)));
            });

    [Fact]
    public void A_higher_supply_is_faster_and_costs_more() =>
        Gen.Select(Processes, Logarithmic(0.1, 0.9), Gen.Enum<Polarity>())
            .ForAll(2000, drawn =>
            {
                var (process, share, polarity) = drawn;
                double low = share * process.Supply;
                double high = 1.1 * low;
                var devices = process.Devices;

                Assert.True(process.GateAt(high).Delay < process.GateAt(low).Delay);
                Assert.True(process.GateAt(high).Energy > process.GateAt(low).Energy);
                Assert.True(process.GateAt(high).Leakage >= process.GateAt(low).Leakage);
                Assert.True(process.GateAt(low).Fo4Delay > process.GateAt(low).Delay);
                Assert.True(devices.LatchAt(high).Delay <= devices.LatchAt(low).Delay);
                Assert.True(devices.Conductance(polarity, high, 0.3) > devices.Conductance(polarity, low, 0.3));
                Assert.True(devices.Conductance(polarity, low, high) < devices.Conductance(polarity, low, 0));
            });

    [Fact]
    public void No_device_beats_the_thermal_limit_and_more_current_gives_more_gm() =>
        Gen.Select(Processes, Logarithmic(1e-5, 10), Gen.Enum<Polarity>(), Gen.Enum<ChannelLength>())
            .ForAll(2000, drawn =>
            {
                var (process, density, polarity, channel) = drawn;
                var point = process.Devices.Bias(polarity, channel, density);
                var denser = process.Devices.Bias(polarity, channel, 2 * density);

                Assert.InRange(point.Efficiency, 0, 1 / process.ThermalVoltage);
                Assert.True(2 * denser.Efficiency > point.Efficiency);
                Assert.True(denser.GateVoltage >= point.GateVoltage);
            });

    [Theory]
    [InlineData("sky130")]
    [InlineData("gf180")]
    [InlineData("180nm")]
    public void The_slow_corner_is_slower_and_heat_leaks(string name)
    {
        Gate At(string corner, double celsius) => Technologies.Find(name)!.At(corner, celsius).GateAt(1.2);

        Assert.True(At("ss", 27).Delay > At("tt", 27).Delay);
        Assert.True(At("tt", 27).Delay > At("ff", 27).Delay);
        Assert.True(At("tt", 85).Leakage > 3 * At("tt", 27).Leakage);
    }

    // gf180's devices are 280 nm long, and are made for 3.3 V.
    [Theory]
    [InlineData("sky130", "150nm", 1.8)]
    [InlineData("gf180", "280nm", 3.3)]
    public void A_generic_node_is_within_twice_the_measured_process_of_its_length(
        string name,
        string node,
        double supply
    )
    {
        double[] Figures(string technology)
        {
            var process = Technologies.Find(technology)!.At("tt", 27);
            var gate = process.GateAt(supply);
            var latch = process.Devices.LatchAt(supply);
            var bias = process.Devices.Bias(Polarity.N, ChannelLength.Short, 10);
            return
            [
                gate.Fo4Delay,
                gate.Energy,
                latch.Delay,
                latch.Energy,
                bias.Efficiency,
                bias.Gain,
                bias.Capacitance,
            ];
        }

        Assert.All(Figures(node).Zip(Figures(name)), pair => Assert.InRange(pair.First / pair.Second, 0.5, 2));
    }

    private static Gen<double> Logarithmic(double least, double most) =>
        Gen.Int[0, 100_000].Select(step => least * Math.Pow(most / least, step / 1e5));
}
