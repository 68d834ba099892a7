using Nanowatt.Formats.Captures;
using static Nanowatt.Tests.Formats.Captures.Bench;

namespace Nanowatt.Tests.Formats.Captures;

public sealed class TableCaptureTests : IDisposable
{
    private static readonly Dictionary<string, (string Text, double? Rate)> Forms = new()
    {
        ["bare"] = (Rows((code, _) => $"{code}"), null),
        ["leading tabs"] = (Rows((code, _) => $"\t\t{code}.000000"), null),
        ["index"] = (Rows((code, n) => $"{n},{code}"), null),
        ["nameless time"] = (Rows((code, n) => $"{n / 2000.0} {code}"), 2000),
        ["header and time"] = ("Time (us),Sample,ADC\n" + Rows((code, n) => $"{n * 2.5},{n + 1},{code}"), 400_000),
        ["rounded time"] = ("time_ms,value\n" + Rows((code, n) => $"{n / 3.0:F2},{code}"), 3000),
        ["preamble"] = (
            "Model: XY-100\nSample rate: 2.5 MS/s\nRecord length,1024\n\nvalue\n" + Rows((code, _) => $"{code}"),
            2.5e6
        ),
        ["semicolons"] = ("t [s];Wert\n" + Rows((code, n) => $"0,{n:D4};{code}"), 10_000),
        ["constant and text columns"] = ("state,supply,value\n" + Rows((code, _) => $"OK,1.8,{code}"), null),
        ["codes beside volts"] = ("in (V),in code (10 bit)\n" + Rows((code, _) => $"{code / 1024.0},{code}"), null),
        ["oscilloscope"] = (
            Rows((code, n) => $"{(n == 0 ? "\"Record Length\",1024,\"Points\"" : ",,")},{n * 4e-7:E8},{code}"),
            2.5e6
        ),
        ["hex"] = (Rows((code, _) => $"{code:X3}"), null),
        ["hex, lower case, unpadded"] = (Rows((code, _) => $"{code:x}"), null),
        ["0x"] = ("data\n" + Rows((code, _) => $"0x{code:X4}"), null),
        ["Verilog"] = (Rows((code, _) => $"10'h{code:x3}"), null),
        ["binary"] = (Rows((code, _) => $"{code:B10}"), null),
        ["0b"] = (Rows((code, _) => $"0b{code:B}"), null),
        ["bits"] = (Rows((code, _) => $"{Bits(code)}"), null),
        ["bits, lowest first"] = (Rows((code, _) => $"{string.Concat(Bits(code, " ").Reverse())}"), null),
        ["bits numbered from the top, with a flag"] = (
            "n,b1,b2,b3,b4,b5,b6,b7,b8,b9,b10,ovr\n" + Rows((code, n) => $"{n},{Bits(code)},0"),
            null
        ),
        ["changes"] = (
            "time_ns,code\n"
                + Rows((code, n) => $"{(n == 0 ? "" : $"{(n * 500) - 10},{code ^ 37}\n")}{n * 500},{code}"),
            2e6
        ),
        ["oversampled"] = (
            "time_ns,code\n"
                + Rows(
                    (code, n) =>
                        $"{string.Join('\n', Enumerable.Range(0, 5).Select(k => $"{(n * 500) + (k * 100)},{code}"))}"
                ),
            2e6
        ),
        ["bits and a clock"] = (
            "Time [s],CLK,D9,D8,D7,D6,D5,D4,D3,D2,D1,D0\n"
                + Rows((code, n) => $"{n * 1e-6},1,{Bits(code)}\n{(n + 0.3) * 1e-6},0,{Bits(code)}"),
            1e6
        ),
    };

    private readonly Scratch scratch = new();

    public static TheoryData<string> Names => [.. Forms.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Every_form_of_a_capture_gives_its_codes_and_rate_with_no_flags(string form)
    {
        var (text, rate) = Forms[form];
        var capture = CaptureFile.Read(scratch.Write("a.csv", text));
        Assert.Equal(Codes.Doubles(), capture.Samples.ToArray());
        Assert.Equal(rate is null, capture.Rate is null);
        Assert.Equal(1, capture.Rate / rate ?? 1, 1e-4);
    }

    [Theory]
    [InlineData(24, "X6")]
    [InlineData(12, "X4")]
    [InlineData(12, "D")]
    public void Twos_complement_is_decoded_even_when_its_sign_is_extended(int bits, string format)
    {
        int[] signed = [.. Sine(bits, Length).Select(code => code - (1 << (bits - 1)))];
        int mask = format == "X4" ? 0xFFFF : (1 << bits) - 1;
        string path = scratch.Write("a.txt", Rows((code, _) => $"{(code & mask).ToString(format, null)}", signed));
        Assert.Equal(signed.Doubles(), Samples(path, new() { Bits = bits, Coding = Coding.TwosComplement }));
    }

    [Fact]
    public void Gray_code_is_decoded() =>
        Assert.Equal(
            Codes.Doubles(),
            Samples(scratch.Write("a.txt", Rows((code, _) => $"{code ^ (code >> 1)}")), new() { Coding = Coding.Gray })
        );

    [Fact]
    public void Two_plausible_columns_need_the_flag_which_takes_a_name_a_number_or_bits()
    {
        string path = scratch.Write(
            "a.csv",
            "time,left,right,d9,d8,d7,d6,d5,d4,d3,d2,d1,d0\n"
                + Rows((code, n) => $"{n},{1023 - code},{code},{Bits(code)}")
        );
        Assert.Contains(
            "'left', 'right' could each be the converter's output. Choose one with --column",
            Call.Refusal("analyze", path),
            StringComparison.Ordinal
        );
        Assert.All(["RIGHT", "3", "d9..d0", "4..13", "d9,d8..d1,d0"], column =>
            Assert.Equal(Codes.Doubles(), Samples(path, new() { Column = column }))
        );
    }

    [Fact]
    public void An_empty_cell_is_a_gap_and_a_stray_word_is_refused_with_its_line()
    {
        string gap = scratch.Write("a.csv", "n,code\n" + Rows((code, n) => $"{n},{(n == 500 ? "" : code)}"));
        Assert.Equal(Codes.Select((code, n) => n == 500 ? double.NaN : code), Samples(gap));
        string stray = scratch.Write("b.csv", "n,code\n" + Rows((code, n) => $"{n},{(n == 500 ? "12a" : code)}"));
        Assert.Contains("line 502", Call.Refusal("analyze", stray), StringComparison.Ordinal);
    }

    [Fact]
    public void Lost_rows_are_not_mistaken_for_held_codes()
    {
        int[] slow = Sine(6, Length, 0.004);
        string path = scratch.Write(
            "a.csv",
            "time_ms,code\n" + Rows((code, n) => $"{(n < 500 ? n : n + 7)},{code}", slow)
        );
        Assert.Equal(
            [.. slow.Doubles()[..500], .. Enumerable.Repeat(double.NaN, 7), .. slow.Doubles()[500..]],
            Samples(path)
        );
        Assert.Equal(slow.Doubles(), Samples(path, new() { Clock = "rows" }));
    }

    [Fact]
    public void The_first_samples_can_be_left_out()
    {
        string path = scratch.Write("a.txt", Rows((code, _) => $"{code}"));
        Assert.Equal(Codes.Doubles()[100..], Samples(path, new() { Skip = 100 }));
        Assert.Contains("Lower --skip", Call.Refusal("analyze", path, "--skip", "5000"), StringComparison.Ordinal);
    }

    [Fact]
    public void A_missing_bit_is_warned_of()
    {
        List<string> warnings = [];
        CaptureFile.Read(
            scratch.Write("a.csv", "d10,d9,d8,d7,d6,d4,d3,d2,d1,d0\n" + Rows((code, _) => $"{Bits(code)}")),
            warn: warnings.Add
        );
        Assert.Contains("a bit may be missing", Assert.Single(warnings), StringComparison.Ordinal);
    }

    public void Dispose() => scratch.Dispose();
}
