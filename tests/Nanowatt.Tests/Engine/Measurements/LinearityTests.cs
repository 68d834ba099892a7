using Nanowatt.Measurements;
using static Nanowatt.Tests.Engine.Measurements.Synthetic;

namespace Nanowatt.Tests.Engine.Measurements;

public sealed class LinearityTests
{
    private const int Length = 1 << 17;

    // An 8-bit converter: code 100 is missing and 101 twice as wide; code 50 is 0.4 LSB too wide, and 51 as much too
    // narrow.
    private static readonly double[] Levels =
    [
        .. Enumerable
            .Range(1, 255)
            .Select(code =>
                code switch
                {
                    101 => 100,
                    51 => 51.4,
                    _ => (double)code,
                }
            ),
    ];

    private static readonly Dictionary<string, Func<int, double>> Stimuli = new()
    {
        ["coherent sine"] = n => 127 * Sine(1001, n, Length),
        ["overdriven sine"] = n => 140 * Sine(1234.567, n, Length),
        ["sine of 2.4 cycles"] = n => 126 * Sine(2.4, n, Length),
        ["overdriven ramp"] = n => 150 * ((2.0 * n / Length) - 1),
        ["falling ramp within the range"] = n => 120 * (1 - (2.0 * n / Length)),
        ["sawtooth of 3.6 sweeps"] = n => 135 * ((2 * (((3.6 * n / Length) + 0.3) % 1)) - 1),
        ["triangle of 4.3 periods"] = n => 135 * ((4 * Math.Abs((((4.3 * n / Length) + 0.1) % 1) - 0.5)) - 1),
    };

    public static TheoryData<string> Names => [.. Stimuli.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Every_stimulus_gives_the_true_levels_and_noise(string name)
    {
        var sheet = Converted(Record(Length, n => 128 + Stimuli[name](n), 0.3)).Analyzed(bits: 8);

        Assert.Equal(name.Contains("sine", StringComparison.Ordinal), sheet.Metrics.Number("sndr_db") is not null);
        Assert.Contains("sndr_db", sheet.Metrics.Keys);
        Assert.Equal([100], sheet.Metrics.Numbers("dnl.missing_codes"));
        Assert.Equal(-1, sheet.Figure("dnl.min_lsb"), 0.01);
        Assert.Equal(1, sheet.Figure("dnl.max_lsb"), 0.1);
        Assert.Equal(-1, sheet.Figure("inl.min_lsb"), 0.1);
        Assert.Equal(0.4, sheet.Figure("inl.max_lsb"), 0.1);
        Assert.Equal(0.3, sheet.Transfer!.NoiseLsb, 0.03);
        Assert.True(Levels.Zip(sheet.Transfer.Levels, (real, found) => Math.Abs(real - found)).Max() < 0.12);
    }

    [Theory]
    [InlineData("overdriven sine", 140)]
    [InlineData("overdriven ramp", 150)]
    public void A_known_amplitude_gives_offset_and_gain_error(string name, double peak)
    {
        var sheet = Record(Length, n => 128 + 1.5 + (1.02 * Stimuli[name](n)), 0.2)
            .Quantised(8)
            .Analyzed(new AnalysisOptions { Amplitude = 20 * Math.Log10(peak / 128) }, bits: 8);

        Assert.Equal(1.5, sheet.Figure("offset_lsb"), 0.05);
        Assert.Equal(0.02, sheet.Figure("gain_error"), 0.0005);
    }

    [Theory]
    [InlineData(0.3)]
    [InlineData(3)]
    public void The_stated_uncertainty_is_twice_the_spread_of_a_perfect_converters_dnl(double noise)
    {
        var sheet = Record(Length, n => (1200.0 * n / Length) - 88, noise).Quantised(10).Analyzed();
        double[] levels = sheet.Transfer!.Levels;

        Assert.Equal(
            1,
            2
                * Rig.Rms(levels.Zip(levels.Skip(1), (lower, upper) => upper - lower - 1))
                / sheet.Figure("dnl.uncertainty_lsb"),
            0.2
        );
        Assert.Contains("no more than chance", sheet.ToString(), StringComparison.Ordinal);
    }

    [Fact]
    public void A_record_too_short_for_a_histogram_says_so_and_reports_no_missing_codes()
    {
        var sheet = Codes().Analyzed();

        Assert.Null(sheet.Metrics.Number("dnl.min_lsb"));
        Assert.Empty(sheet.Metrics.Numbers("dnl.missing_codes"));
        Assert.Contains("times as many samples", sheet.ToString(), StringComparison.Ordinal);
    }

    private static double[] Converted(double[] inputs) =>
        Array.ConvertAll(inputs, input => (double)~Array.BinarySearch(Levels, input));
}
