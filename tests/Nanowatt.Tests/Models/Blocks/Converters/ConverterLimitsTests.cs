using Nanowatt.Signals;

namespace Nanowatt.Tests.Models.Blocks.Converters;

/// <summary>The pipeline, the 2b/step SAR and the photodetector, held to their process.</summary>
public class ConverterLimitsTests
{
    [Theory]
    [InlineData("pipeline-12b", "")]
    [InlineData("pipeline-12b", "adc.sample_rate=5M adc.bias=0.125")]
    [InlineData("pipeline-12b", "adc.reference_buffer=true")]
    [InlineData("pipeline-14b", "")]
    [InlineData("pipeline-case1", "adc.calibration_samples=512")]
    [InlineData("pipeline-case2", "adc.calibration_samples=512")]
    [InlineData("sar-2b-step", "")]
    [InlineData("sar-2b-step", "adc.sample_rate=25")]
    [InlineData("photo-pwm", "")]
    public void The_published_designs_are_feasible(string preset, string settings)
    {
        var metrics = DesignRig.Test(preset, null, settings);
        Assert.Empty(DesignRig.Rules(metrics));
        Assert.Contains("feasible", metrics.Keys);
        Assert.True(metrics.Number("area_m2") > 0);
    }

    [Theory]
    [InlineData("pipeline-12b", "adc.supply=0.3", "headroom")]
    [InlineData("pipeline-12b", "adc.supply=3", "supply")]
    [InlineData("pipeline-12b", "adc.range=2.4", "headroom")]
    [InlineData("pipeline-12b", "adc.sample_rate=400M", "timing")]
    [InlineData("pipeline-12b", "adc.sample_rate=10G adc.dead_time=auto", "timing")]
    [InlineData("pipeline-12b", "adc.sample_rate=10", "leakage")]
    [InlineData("pipeline-12b", "adc.dead_time=0", "dead_time")]
    [InlineData("pipeline-12b", "adc.amplifier_efficiency=10", "amplifier_efficiency")]
    [InlineData("pipeline-12b", "adc.inversion=100 adc.bias=0.01", "amplifier_efficiency")]
    [InlineData("pipeline-12b", "adc.amplifier_gain=200", "amplifier_gain")]
    [InlineData("pipeline-12b", "adc.distortion=0", "distortion")]
    [InlineData("pipeline-12b", "adc.mismatch=0", "mismatch")]
    [InlineData("pipeline-12b", "adc.matching=0.001", "matching")]
    [InlineData("pipeline-12b", "adc.noise_factor=1", "noise_factor")]
    [InlineData("pipeline-12b", "adc.jitter=0", "jitter")]
    [InlineData("pipeline-12b", "adc.capacitance=1f", "capacitance")]
    [InlineData("pipeline-12b", "adc.parasitic_ratio=0", "parasitic_ratio")]
    [InlineData("pipeline-12b", "adc.logic_capacitance=0", "logic_capacitance")]
    [InlineData("pipeline-12b", "adc.comparator_offset=0", "comparator_offset")]
    [InlineData("pipeline-12b", "adc.switch_resistance=0", "switch_resistance")]
    [InlineData("pipeline-12b", "adc.reference_buffer=true adc.reference_current=1n", "reference_current")]
    [InlineData("sar-2b-step", "adc.supply=0.3 adc.comparator_delay=auto", "timing")]
    [InlineData("sar-2b-step", "adc.process=65nm", "process")]
    [InlineData("sar-2b-step", "adc.comparator_delay=1n", "comparator_delay")]
    [InlineData("sar-2b-step", "adc.comparator_noise=0", "comparator_noise")]
    [InlineData("sar-2b-step", "adc.ladder_duty=0.01", "ladder_duty")]
    [InlineData("sar-2b-step", "adc.logic_capacitance=0", "logic_capacitance")]
    [InlineData("sar-2b-step", "adc.leakage=0", "leakage")]
    [InlineData("photo-pwm", "adc.supply=0.4 adc.threshold=0.1", "headroom")]
    [InlineData("photo-pwm", "adc.timer_rate=10G", "timing")]
    [InlineData("photo-pwm", "adc.comparator_noise=0", "comparator_noise")]
    [InlineData("photo-pwm", "adc.side=10mm", "dark_current")]
    public void What_the_process_cannot_build_runs_and_names_its_rule(string preset, string settings, string rule)
    {
        var chain = DesignRig.Load(preset, settings);
        if (preset != "photo-pwm")
        {
            double rate = chain.Blocks[0].Parameters.Bench!.Rate;
            chain = chain.With("source.duration", 1000 / rate);
        }

        Assert.Contains(rule, DesignRig.Rules(Rig.Run(chain).Metrics));
    }

    [Theory]
    [InlineData(
        "pipeline-12b",
        "adc.sample_rate=500 adc.switch_resistance=0 adc.capacitance=0.2p adc.noise_factor=100",
        1e-3
    )]
    [InlineData("sar-2b-step", "adc.sample_rate=500 adc.comparator_noise=3m", 1e-3)]
    public void The_noise_does_not_depend_on_the_rate_of_the_recording(string preset, string settings, double least)
    {
        double Noise(double rate)
        {
            var rig = Rig.Run(
                DesignRig.Load(preset, settings),
                Recording.FromSamples(new double[(int)(8 * rate)], rate, "V")
            );
            double mean = rig.Values.Average();
            return Rig.Rms(rig.Values.Select(code => code - mean)) * rig.Output.Info.Codes!.Lsb;
        }

        Assert.True(Noise(500) > least);
        Assert.Equal(1, Noise(128e3) / Noise(500), 0.03);
    }

    [Fact]
    public void Nor_does_that_of_the_photodetector()
    {
        double Noise(double rate) =>
            Rig.Run(DesignRig.Load("photo-pwm", ""), Recording.FromSamples(new double[(int)(2 * rate)], rate, "W/cm²"))
                .Metrics.Number("light.current_sd_a")!
                .Value;
        Assert.Equal(1, Noise(128e3) / Noise(500), 0.01);
    }
}
