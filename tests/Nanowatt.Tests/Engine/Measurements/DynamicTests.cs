using CsCheck;
using Nanowatt.Measurements;
using static Nanowatt.Tests.Engine.Measurements.Synthetic;

namespace Nanowatt.Tests.Engine.Measurements;

public sealed class DynamicTests
{
    [Fact]
    public void Any_length_and_any_frequency_give_the_true_sndr() =>
        Gen.Select(Gen.Int[64, 5000], Gen.Int[0, 1000], Gen.Int[20, 140], Gen.Int[-1000, 1000])
            .ForAll(150, test =>
            {
                var (length, place, decibels, offset) = test;
                double cycles = 1.2 + ((0.5 - (0.5 * Math.Cos(Math.PI * place / 1000))) * ((length / 2.0) - 2.2));
                double[] noise = Record(length, _ => 0, Math.Pow(10, -decibels / 20.0), (ulong)length);
                var sheet = Record(length, n => offset + Sine(cycles, n, length) + noise[n])
                    .Analyzed(new AnalysisOptions { Stimulus = Stimulus.Sine });

                // The fit takes four of the noise's degrees of freedom, and noise moves the amplitude.
                Assert.Equal(
                    10 * Math.Log10(0.5 / noise.Average(x => x * x)),
                    sheet.Figure("sndr_db"),
                    0.05 + (80.0 / length)
                );
                Assert.Equal(cycles, sheet.Figure("cycles"), 0.03);
            });

    [Theory]
    [InlineData(8192, 3001.0)]
    [InlineData(10000, 4123.456)]
    [InlineData(5000, 2.3)]
    public void Harmonics_are_measured_where_they_alias_to(int length, double cycles)
    {
        var sheet = Record(
                length,
                n =>
                    Sine(cycles, n, length)
                    + (0.01 * Sine(2 * cycles, n, length))
                    + (0.001 * Sine(3 * cycles, n, length)),
                1e-5
            )
            .Analyzed(rate: length);
        var harmonics = sheet.Metrics.Items("harmonics");

        Assert.Equal(40, sheet.Figure("sfdr_db"), 0.05);
        Assert.Equal(10 * Math.Log10(1e-4 + 1e-6), sheet.Figure("thd_db"), 0.05);
        Assert.Equal(10 * Math.Log10(0.5 / 1e-10), sheet.Figure("snr_db"), 0.3);
        Assert.Equal(-60, harmonics[1].Number("level_dbc")!.Value, 0.05);
        Assert.Equal(
            Math.Abs(Math.IEEERemainder(3 * cycles, length)),
            harmonics[1].Number("frequency_hz")!.Value,
            0.01
        );
        Assert.Equal(3 * cycles > length / 2 ? 1 : 0, harmonics[1].Number("aliased"));
    }

    // At half the rate a spur of peak a has the power a², not a²/2.
    [Theory]
    [InlineData(1500.5, 60)]
    [InlineData(1500.25, 60)]
    [InlineData(4096, 56.99)]
    public void A_spur_between_bins_has_its_full_level(double cycles, double sfdr)
    {
        var sheet = Record(8192, n => Sine(411.3, n, 8192) + (1e-3 * Math.Cos(2 * Math.PI * cycles * n / 8192)), 1e-5)
            .Analyzed(rate: 8192);

        Assert.Equal(sfdr, sheet.Figure("sfdr_db"), 0.05);
        Assert.Equal(cycles, sheet.Figure("spur_hz"), 0.3);
        Assert.StartsWith("a spur at", sheet.Metrics.Text("limit"), StringComparison.Ordinal);
    }

    [Fact]
    public void Levels_and_noise_density_refer_to_full_scale()
    {
        var sheet = Codes(peak: 1024).Analyzed(bits: 12, rate: 2000);
        double noise = 10 * Math.Log10((0.25 + (1.0 / 12)) / (2048.0 * 2048 / 2));

        Assert.Equal(-6.02, sheet.Figure("amplitude_dbfs"), 0.01);
        Assert.Equal(noise - 30, sheet.Figure("noise_density_dbfs_per_hz"), 0.2);
        Assert.Equal(11, sheet.Figure("enob_full_scale"), 0.03);
        Assert.Equal(10, sheet.Figure("enob"), 0.03);
        Assert.Equal("noise", sheet.Metrics.Text("limit"));
    }

    [Fact]
    public void A_known_power_gives_the_figures_of_merit()
    {
        var sheet = Codes(peak: 2040).Analyzed(new AnalysisOptions { Power = 2.048e-6 }, rate: 1e5);

        // 0.5 LSB of noise leaves 11 of 12 bits.
        Assert.Equal(10e-15, sheet.Figure("walden_fom_j"), 0.3e-15);
        Assert.Equal(67.95 + 103.88, sheet.Figure("schreier_fom_db"), 0.2);
    }

    // For x + b·x² + c·x³ and two tones of peak A, IMD2 is b·A and IMD3 is 3c·A²/4.
    [Theory]
    [InlineData(700.3, 790.9)]
    [InlineData(3001, 3005)]
    public void Two_tones_are_recognised_and_give_their_intermodulation(double first, double second)
    {
        var sheet = Record(
                8192,
                n =>
                    (0.5 * (Sine(first, n, 8192) + Sine(second, n, 8192))) is var x
                        ? x + (0.002 * x * x) + (0.001 * x * x * x)
                        : 0,
                1e-5
            )
            .Analyzed(rate: 8192);

        Assert.Equal(second, sheet.Figure("imd.second_tone_hz"), 0.001);
        Assert.Equal(-60, sheet.Figure("imd.imd2_dbc"), 0.05);
        Assert.Equal(20 * Math.Log10(0.75 * 0.001 * 0.25), sheet.Figure("imd.imd3_dbc"), 0.05);
        Assert.Empty(sheet.Warnings);
    }

    // White noise of variance σ², differenced L times, leaves σ²·π^2L / ((2L + 1)·OSR^(2L + 1)) in the band.
    [Theory]
    [InlineData(1, 64)]
    [InlineData(2, 64)]
    [InlineData(3, 32)]
    public void Shaped_noise_is_counted_in_the_band_alone(int order, double oversampling)
    {
        const int Length = 1 << 16;
        double[] noise = Record(Length + order, _ => 0, 0.3);
        for (int pass = 0; pass < order; pass++)
        {
            noise = [.. noise.Zip(noise.Skip(1), (before, now) => now - before)];
        }

        double[] samples = Record(Length, n => Sine(101.4, n, Length) + noise[n]);
        var sheet = samples.Analyzed(new AnalysisOptions { Oversampling = oversampling });
        double expected =
            0.09 * Math.Pow(Math.PI, 2 * order) / ((2 * order) + 1) / Math.Pow(oversampling, (2 * order) + 1);

        Assert.Equal(10 * Math.Log10(0.5 / expected), sheet.Figure("sndr_db"), 1.0);
        Assert.Empty(sheet.Warnings);
        Assert.Contains("--bandwidth", Assert.Single(samples.Analyzed().Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void The_stated_uncertainty_is_twice_the_spread_from_record_to_record()
    {
        var sheets = Enumerable
            .Range(1, 100)
            .Select(seed => Record(512, n => Sine(37.3, n, 512), 0.01, (ulong)seed).Analyzed())
            .ToList();
        double mean = sheets.Average(sheet => sheet.Figure("sndr_db"));

        Assert.Equal(
            2 * Rig.Rms(sheets.Select(sheet => sheet.Figure("sndr_db") - mean)),
            sheets[0].Figure("sndr_uncertainty_db"),
            0.1
        );
        Assert.All(sheets, sheet => Assert.Empty(sheet.Warnings));
    }

    [Fact]
    public void No_record_crashes_the_analysis_or_its_page() =>
        Gen.Select(Gen.Int[0, 400], Gen.Int[0, 7], Gen.Int[0, 1000], Gen.Int[0, 6])
            .ForAll(600, test =>
            {
                var (length, shape, seed, method) = test;
                double[] samples = Record(
                    length,
                    n =>
                        shape switch
                        {
                            0 => 0,
                            1 => n,
                            2 => n % 2,
                            3 => n == seed % 50 ? 1 : 0,
                            4 => n * seed % 7,
                            5 => Math.Sign(Sine(seed, n, 1000)),
                            6 => n < seed % 99 ? -5 : 900,
                            _ => 100 * Sine(seed, n, 1000),
                        },
                    seed % 3,
                    (ulong)seed
                );
                AnalysisOptions options = method switch
                {
                    0 => new() { Stimulus = Stimulus.Ramp, Amplitude = 0 },
                    1 => new() { Stimulus = Stimulus.TwoTone },
                    2 => new()
                    {
                        Window = Window.Hann,
                        SideBins = seed % 300,
                        Harmonics = 50,
                    },
                    3 => new() { Oversampling = 4 },
                    _ => new(),
                };
                var error = Xunit.Record.Exception(() =>
                {
                    var sheet = (seed % 2 == 0 ? samples : Array.ConvertAll(samples, Math.Round)).Analyzed(options);
                    Assert.NotEmpty(sheet.Metrics.ToJson() + sheet.Page.Verdict + sheet.Transfer);
                    Assert.All(sheet.Page.Sections.SelectMany(section => section.Plots), plot =>
                        Assert.NotEmpty(plot.Series)
                    );
                });
                Assert.True(error is null or NanowattException, error?.ToString());
            });
}
