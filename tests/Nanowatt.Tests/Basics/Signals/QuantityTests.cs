using CsCheck;
using Nanowatt.Signals;

namespace Nanowatt.Tests.Basics.Signals;

public class QuantityTests
{
    [Theory]
    [InlineData("1 kHz", "Hz", 1000)]
    [InlineData("1k", "Hz", 1000)]
    [InlineData("1 kS/s", "Hz", 1000)]
    [InlineData(" 1 KHZ ", "Hz", 1000)]
    [InlineData("50 mHz", "Hz", 0.05)]
    [InlineData("50MS/s", "Hz", 5e7)]
    [InlineData("24 fF", "F", 24e-15)]
    [InlineData("24f", "F", 24e-15)]
    [InlineData("24 ff", "F", 24e-15)]
    [InlineData("200 uV", "V", 200e-6)]
    [InlineData("200 \u00b5V", "V", 200e-6)]
    [InlineData("200\u00a0\u03bcV", "V", 200e-6)]
    [InlineData("\u22122,5 mV", "V", -2.5e-3)]
    [InlineData("1 %", "", 0.01)]
    [InlineData("1e-3", "", 0.001)]
    [InlineData("1 GOhm", "Ω", 1e9)]
    [InlineData("5 min", "s", 300)]
    [InlineData("1:30:02.5", "s", 5402.5)]
    [InlineData("5 ms", "s", 0.005)]
    [InlineData("200 mAh", "Ah", 0.2)]
    [InlineData("60 nV/rtHz", "V/√Hz", 60e-9)]
    public void Reads_values_as_people_type_them(string text, string unit, double expected) =>
        Assert.Equal(expected, Quantity.Parse(text, unit));

    [Theory]
    [InlineData("1,000 Hz", "Hz")]
    [InlineData("50 mhz", "Hz")]
    [InlineData("1 kV", "Hz")]
    [InlineData("10 %", "V")]
    [InlineData("24f", "dB")]
    [InlineData("5 m", "s")]
    [InlineData("1:30", "s")]
    [InlineData("1 000", "Hz")]
    [InlineData("NaN", "")]
    [InlineData("1e999", "")]
    [InlineData("", "V")]
    public void Refuses_what_is_wrong_or_ambiguous(string text, string unit) =>
        Assert.Throws<NanowattException>(() => Quantity.Parse(text, unit));

    [Theory]
    [InlineData(9.6e-9, "W", "9.6 nW")]
    [InlineData(999.96e-6, "V", "1 mV")]
    [InlineData(1e-3, "V", "1 mV")]
    [InlineData(-57.24, "dB", "-57.2 dB")]
    [InlineData(1800, "s", "1800 s")]
    [InlineData(double.NaN, "W", "n/a")]
    public void Writes_three_digits_with_a_prefix(double value, string unit, string expected) =>
        Assert.Equal(expected, Quantity.Format(value, unit));

    [Fact]
    public void An_exactly_written_value_reads_back() =>
        Gen.Select(
                Gen.Double[-1e3, 1e3],
                Gen.Int[-20, 14],
                Gen.Int[0, 5].Select(index => new[] { "V", "F", "s", "Hz", "", "dB" }[index])
            )
            .ForAll(2000, quantity =>
            {
                double value = quantity.Item1 * Math.Pow(10, quantity.Item2);
                Assert.Equal(value, Quantity.Parse(Quantity.FormatExact(value, quantity.Item3), quantity.Item3));
            });
}
