using CsCheck;
using Nanowatt.Blocks.Stimulation.CurrentStimulator;
using static Nanowatt.Tests.Support.Preset;

namespace Nanowatt.Tests.Models.Blocks.Stimulation;

public class StimulatorTests
{
    [Fact]
    public void Pulses_have_the_set_amplitude_width_and_rate_and_no_net_charge() =>
        Gen.Select(Gen.Int[50, 800], Gen.Int[100, 250], Gen.Int[2, 400])
            .ForAll(15, point =>
            {
                var (amplitude, width, frequency) = point;
                var result = Run(
                    "soc-stimulator",
                    "source.duration=1",
                    $"stimulator.amplitude={amplitude}u",
                    $"stimulator.width={width}u",
                    $"stimulator.frequency={frequency}"
                );
                double charge = amplitude * 1e-6 * width * 1e-6;
                Assert.Equal(frequency, result.Figure("stimulation.pulses"));
                Near(amplitude * 1e-6, result.Figure("stimulation.amplitude_a"), 0.002);
                Assert.Equal(width * 1e-6, result.Figure("stimulation.width_s"), 0.5e-6);
                Near(charge, result.Figure("stimulation.phase_charge_c"), 0.005);
                Assert.Equal(0, result.Figure("stimulation.net_charge_c"), 0.0005 * charge);
            });

    [Fact]
    public void The_bit_stream_resolves_fourteen_bits() =>
        Gen.Int[1, 8191]
            .ForAll(30, code =>
            {
                const double Lsb = 2e-3 / 16384;
                var pulse = new Pulse(
                    new StimulatorParameters
                    {
                        Amplitude = code * Lsb,
                        Width = 2e-3,
                        ElectrodeCapacitance = 1e-5,
                    },
                    1,
                    0
                );
                Assert.Equal(code * Lsb, pulse.Amplitude, Lsb / 2);
            });

    [Fact]
    public void The_load_sees_the_resistive_step_and_the_capacitive_ramp() =>
        Near(
            500e-6 * (1e3 + (1e-3 / 1e-6)),
            Run("soc-stimulator", "stimulator.width=1ms", "stimulator.electrode_capacitance=1u")
                .Figure("stimulation.peak_voltage_v"),
            0.01
        );

    [Fact]
    public void Without_discharge_a_mismatch_leaves_charge_behind()
    {
        double Net(bool discharge) =>
            Math.Abs(
                Run(
                        "soc-stimulator",
                        "source.duration=1",
                        "stimulator.mismatch=10 %",
                        $"stimulator.discharge={discharge}"
                    )
                    .Figure("stimulation.net_charge_c")
            );
        Assert.InRange(Net(discharge: false) / 100e-9, 0.005, 0.3);
        Assert.InRange(Net(discharge: true) / 100e-9, 0, 0.0005);
    }

    [Fact]
    public void The_current_falls_short_at_the_compliance_limit()
    {
        var result = Run("soc-stimulator", "stimulator.tissue_resistance=10k", "stimulator.electrode_capacitance=100u");
        Near(3.0, result.Figure("stimulation.peak_voltage_v"), 1e-9);
        Near(3.0 / 10e3, result.Figure("stimulation.amplitude_a"), 0.01);
        Assert.Contains("compliance", Assert.Single(result.Warnings), StringComparison.Ordinal);
    }
}
