using CsCheck;
using Nanowatt.Benches;
using Nanowatt.Blocks.Converters.Photo;
using Nanowatt.Chains;
using Nanowatt.Formats.Chains;
using Nanowatt.Runs;
using Nanowatt.Signals;
using Nanowatt.Sources;

namespace Nanowatt.Tests.Models.Blocks.Converters;

public class PhotoTests
{
    // 60 % of 550 nm photons on (196 µm)²: 0.2662 A/W on 3.8416e-4 cm².
    private const double Response = 1.02249e-4;
    private static readonly RunOptions Ideal = new() { Ideal = true };
    private static readonly Chain Meter = ChainFile.Load("pesticide-meter");

    private static Rig Shine(PhotoParameters photo, double current, double seconds, RunOptions? options = null) =>
        Rig.Run(
            new Chain(
                "photo",
                new LightSource
                {
                    Level = current / Response,
                    Depth = 0,
                    Duration = seconds,
                },
                [new("adc", photo)]
            ),
            null,
            options
        );

    [Theory]
    [InlineData(1e-12)]
    [InlineData(1e-11)]
    [InlineData(1e-10)]
    public void The_folded_reference_bounds_the_conversion_time_and_the_fixed_one_does_not(double current)
    {
        var folded = Shine(new PhotoParameters(), current, 11, Ideal);
        var fixedReference = Shine(new PhotoParameters { Reference = PhotoReference.Fixed }, current, 11, Ideal);
        Assert.InRange(folded.Metrics.Number("light.longest_conversion_s")!.Value, 10e-3, 20e-3);
        Assert.Empty(folded.Result.Warnings);
        Assert.Equal(
            1,
            fixedReference.Metrics.Number("light.longest_conversion_s")!.Value / (10e-12 * 0.5 / current),
            1e-4
        );
        Assert.Contains("not ready in time", Assert.Single(fixedReference.Result.Warnings));
    }

    [Fact]
    public void The_inverse_gives_the_current_back() =>
        Gen.Select(Gen.Double[-12, -8], Gen.Bool)
            .ForAll(40, draw =>
            {
                double current = Math.Pow(10, draw.Item1);
                var photo = new PhotoParameters
                {
                    TimerRate = 1e9,
                    Reference = draw.Item2 ? PhotoReference.Folded : PhotoReference.Fixed,
                };
                Assert.Equal(1, Shine(photo, current, 6, Ideal).Values[^1] / current, 1e-4);
            });

    [Fact]
    public void With_quiet_comparators_the_noise_is_shot_and_reset_noise()
    {
        const double Charge = 1e-12 * 0.5;
        var metrics = Shine(
            new PhotoParameters
            {
                ComparatorNoise = 0,
                AmplifierCurrent = 4e-6,
                FeedbackCapacitance = 1e-12,
                TimerRate = 1e10,
            },
            1e-10,
            100
        ).Metrics;
        double expected = Math.Sqrt((Physics.ElectronCharge * Charge) + (Physics.Boltzmann * 300.15 * 1e-12)) / Charge;
        Assert.Equal(
            1,
            metrics.Number("light.current_sd_a")!.Value / metrics.Number("light.current_a")!.Value / expected,
            0.04
        );
    }

    [Fact]
    public void Readings_do_not_depend_on_the_length_of_the_pieces()
    {
        var chain = ChainFile.Load("photo-pwm").With("adc.sample_rate", 33);
        Assert.Equal(Rig.Run(chain).Values, Rig.Run(chain, null, new RunOptions { ChunkLength = 7 }).Values);
    }

    [Fact]
    public void The_datasheet_gives_the_noise_of_the_comparator_and_a_range_that_costs_current()
    {
        var chain = ChainFile.Load("photo-pwm");
        var sheet = VirtualBench.Test(chain).Metrics;

        // In the dark the ramp meets the integrator at 10 ms + 10 ms / 1.05.
        Assert.Equal(1, sheet.Number("photodetector.noise_a")!.Value / (10e-12 * 1.4e-3 / 19.52e-3), 0.07);
        Assert.True(
            VirtualBench
                .Test(chain.With("adc.comparator_current", "10 nA"))
                .Metrics.Number("photodetector.dynamic_range_db")
                < sheet.Number("photodetector.dynamic_range_db") - 10
        );
    }

    [Fact]
    public void The_dark_current_doubles_every_ten_degrees()
    {
        var chain = ChainFile.Load("photo-pwm").With("adc.dark_current", "100 pA").With("source.level", 0);
        double Dark(int celsius) =>
            Simulator.Run(chain.With("process.temperature", celsius)).Metrics.Number("light.current_a")!.Value;
        Assert.Equal(4, Dark(47) / Dark(27), 0.04);
    }

    [Fact]
    public void An_integrator_that_cannot_reach_the_threshold_waits_for_the_ramp()
    {
        // With no swing at all the ramp meets it at 10 ms + 10 ms / 1.05, however bright the light.
        var rig = Shine(
            new PhotoParameters
            {
                Supply = 0.55,
                Threshold = 0.25,
                AmplifierCurrent = 0.01,
            },
            1e-8,
            1
        );
        Assert.InRange(rig.Metrics.Number("light.mean_conversion_s")!.Value, 19e-3, 20e-3);
        Assert.Contains("threshold", DesignRig.Rules(rig.Metrics));
    }

    [Fact]
    public void The_ideal_meter_follows_Beer_and_Lambert()
    {
        var samples = Simulator.Run(Meter, null, Ideal).Metrics.Items("assay.samples");
        Assert.Equal(5, samples.Count);
        for (int i = 0; i < samples.Count; i++)
        {
            Assert.Equal(0.018 * (i + 1), samples[i].Number("absorbance")!.Value, 1e-4);
            Assert.Equal((i + 1) * 1e-6, samples[i].Number("concentration_mol_per_l")!.Value, 1e-8);
        }
    }

    [Fact]
    public void The_detection_limit_is_three_sigma_of_the_blank()
    {
        var chain = Meter
            .With("cuvette.flicker", 0.02)
            .With("cuvette.flicker_time", 0.2)
            .With("cuvette.stray_light", 0)
            .With("source.dwell", 200)
            .With("assay.dwell", 200);
        Assert.Equal(
            1,
            Simulator.Run(chain).Metrics.Number("assay.detection_limit_mol_per_l")!.Value
                / (3 * 0.02 / Math.Log(10) / 18_000),
            0.1
        );
    }

    [Theory]
    [InlineData("source.concentrations", "0, 0, 1e-6", "no calibration")]
    [InlineData("source.concentrations", "0, 6e-6", "too short")]
    [InlineData("assay.standard", "3 µmol/L", "labelled otherwise")]
    [InlineData("source.dwell", "7 s", "labelled otherwise")]
    public void A_bad_assay_is_warned_of(string key, string value, string warning) =>
        Assert.Contains(Simulator.Run(Meter.With(key, value)).Warnings, given =>
            given.Contains(warning, StringComparison.Ordinal)
        );
}
