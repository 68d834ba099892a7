using Nanowatt.Measurements;
using static Nanowatt.Tests.Engine.Measurements.Synthetic;

namespace Nanowatt.Tests.Engine.Measurements;

public sealed class DiagnosisTests
{
    private static readonly Dictionary<string, Func<double[]>> Faults = new()
    {
        ["the signal clips"] = () => Codes(peak: 2070),
        ["the signal clips: 4,"] = () => Codes(peak: 3000),
        ["amplitude drifts by 0.9"] = () => Codes((n, x) => x * (1 - (0.01 * n / 8192))),
        ["phase wanders"] = () => Codes((n, _) => 2000 * Sine(1001.37 + (0.02 * n / 8192), n, 8192)),
        ["offset drifts"] = () => Codes((n, x) => x + (n / 1000.0)),
        ["2 sample(s) are glitches"] = () => Codes((n, x) => n is 100 or 5000 ? x / 2 : x),
        ["bit 3 (the LSB is bit 0) is stuck at 1"] = () => Array.ConvertAll(Codes(), code => (double)((int)code | 8)),
        ["far from a sine"] = () => Array.ConvertAll(Codes(peak: 1800), code => Math.Abs(code - 700)),
        ["spans only"] = () => Codes(peak: 6),
        ["only 0.6 of a cycle"] = () => Codes(cycles: 0.6),
        ["100 samples are too few"] = () => Codes(cycles: 11.3, length: 100),
        ["alias onto the tone or DC"] = () => Codes(cycles: 2048),
        ["repeat every 32 clocks"] = () => Codes(cycles: 256),
        ["no clear tone"] = () => Record(4096, _ => 2000, 50).Quantised(12),
        ["offset binary that was read as signed"] = () =>
            Array.ConvertAll(Codes(), code => code >= 2048 ? code - 4096 : code),
        ["left-justified"] = () => Array.ConvertAll(Codes(), code => code * 16),
        ["last 100 samples are constant"] = () => [.. Codes(), .. new double[100]],
        ["first 1,200 samples are constant"] = () => [.. new double[1200], .. Codes()],
        ["3 dB below the first"] = () => Codes((n, x) => x + (708 * Sine(41.3, n, 8192)), peak: 1000),
        ["step back against the ramp 1 time"] = () =>
            [
                .. Enumerable
                    .Range(0, 16_384)
                    .Select(n =>
                        (n / 64) switch
                        {
                            >= 124 and < 128 => (n / 64) + 4.0,
                            >= 128 and < 132 => (n / 64) - 4,
                            _ => n / 64,
                        }
                    ),
            ],
        ["first from 156 to 0"] = () => [.. Enumerable.Range(0, 16_384).Select(n => n == 10_000 ? 0.0 : n / 64)],
        ["from sample 11"] = () => [.. Codes().Select((code, n) => n == 10 ? double.NaN : code)],
    };

    public static TheoryData<string> Findings => [.. Faults.Keys];

    [Theory]
    [MemberData(nameof(Findings))]
    public void Each_fault_is_named_and_nothing_else(string finding)
    {
        var warnings = Faults[finding]().Analyzed().Warnings;

        Assert.True(
            warnings.Count == 1 && warnings[0].Contains(finding, StringComparison.Ordinal),
            string.Join('\n', warnings)
        );
    }

    [Theory]
    [InlineData(6, 0)]
    [InlineData(8, 0)]
    [InlineData(8, 0.3)]
    [InlineData(12, 0)]
    [InlineData(16, 3)]
    public void A_sound_capture_draws_no_warning(int bits, double noise)
    {
        double half = 1 << (bits - 1);
        foreach (double cycles in (double[])[17, 409, 1234.567, 4001])
        {
            var sheet = Record(8192, n => half * (1 + (0.99 * Sine(cycles, n, 8192))), noise)
                .Quantised(bits)
                .Analyzed(bits: bits);

            Assert.True(sheet.Warnings.Count == 0, string.Join('\n', sheet.Warnings));
            Assert.Equal(noise > 0 ? "noise" : "quantisation", sheet.Metrics.Text("limit"));
        }
    }

    [Theory]
    [InlineData("2 sample(s) are glitches", "glitches")]
    [InlineData("offset drifts", "drift")]
    public void A_fault_that_makes_most_of_the_error_is_the_limit(string finding, string limit) =>
        Assert.Equal(limit, Faults[finding]().Analyzed().Metrics.Text("limit"));

    [Fact]
    public void Strong_harmonics_near_half_the_rate_are_not_taken_for_shaped_noise() =>
        Assert.Empty(
            Codes(
                    (n, x) => x + Enumerable.Range(6, 4).Sum(order => 20 * Sine(order * 401, n, 8192)),
                    peak: 1900,
                    cycles: 401
                )
                .Analyzed()
                .Warnings
        );

    [Fact]
    public void What_cannot_be_measured_is_refused_with_its_cause()
    {
        static string Refusal(double[] samples, AnalysisOptions? options = null, int? bits = null) =>
            Assert.Throws<NanowattException>(() => samples.Analyzed(options, bits)).Message;

        Assert.Contains("every sample is 7", Refusal(Record(100, _ => 7)), StringComparison.Ordinal);
        Assert.Contains("holds 3 samples", Refusal([1, 2, 3]), StringComparison.Ordinal);
        Assert.Contains("8 bits cannot hold", Refusal(Codes(), bits: 8), StringComparison.Ordinal);
        Assert.Contains("--rate", Refusal(Codes(), new AnalysisOptions { Bandwidth = 10 }), StringComparison.Ordinal);
        Assert.Contains("whole codes", Refusal(Record(1000, n => n / 7.0)), StringComparison.Ordinal);
    }

    [Fact]
    public void An_unfilled_buffer_does_not_change_the_figures() =>
        Assert.Equal(
            Codes().Analyzed().Figure("sndr_db"),
            Codes().Concat(new double[100]).ToArray().Analyzed().Figure("sndr_db"),
            1e-6
        );

    [Fact]
    public void Hum_far_below_the_tone_counts_as_an_error()
    {
        var sheet = Codes((n, x) => x + (400 * Sine(41.3, n, 8192)), peak: 1000, cycles: 303.9).Analyzed();

        Assert.Equal(20 * Math.Log10(1000 / 400.0), sheet.Figure("sndr_db"), 0.05);
        Assert.Contains("--stimulus two-tone", sheet.Warnings[0], StringComparison.Ordinal);
    }

    [Fact]
    public void A_bit_stream_at_half_its_reference_is_6_dB_below_full_scale()
    {
        double sum = 0;
        double[] bits = Record(65_536, n => (sum += 0.5 + (0.25 * Sine(37.3, n, 65_536))) >= 1 && --sum >= 0 ? 1 : 0);

        Assert.Equal(
            -6.02,
            bits.Analyzed(new AnalysisOptions { Oversampling = 128 }, bits: 1).Figure("amplitude_dbfs"),
            0.01
        );
    }
}
