using static Nanowatt.Tests.Engine.Measurements.Synthetic;

namespace Nanowatt.Tests.Formats.Captures;

public sealed class SavedFormTests : IDisposable
{
    private static readonly double[] Bytes = Record(20_000, n => 128 + (127 * Sine(741.37, n, 20_000)), 0.3)
        .Quantised(8);

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(",", 1)]
    [InlineData("  ", 1)]
    [InlineData("\t", 1)]
    [InlineData("\n", 3.3 / 256)]
    public void A_row_and_codes_in_volts_give_the_figures_of_a_column_of_codes(string separator, double lsb)
    {
        var found = Call.Json(
            "analyze",
            scratch.Write(
                "saved.txt",
                string.Join(separator, Bytes.Select(code => Invariant($"{code * lsb:0.####}"))) + "\n"
            ),
            "--bits",
            "8"
        );

        var clean = Bytes.Analyzed(bits: 8);
        Assert.All(["sndr_db", "amplitude_dbfs", "dnl.max_lsb"], key =>
            Assert.Equal(clean.Figure(key), found.Number(key), 1e-9)
        );
    }

    [Fact]
    public void A_fast_sawtooth_is_a_ramp()
    {
        var sheet = Record(65_536, n => 256 * (n / 61.3719 % 1)).Quantised(8).Analyzed(bits: 8);

        Assert.InRange(sheet.Figure("dnl.max_lsb"), 0, 0.05);
        Assert.Equal(0, sheet.Figure("dnl.missing_count"));
    }

    [Theory]
    [InlineData("# capture\n", ",", "{0}", "")]
    [InlineData("[", ", ", "{0}", "]")]
    [InlineData("code,", ",", "\"{0}\"", ",")]
    [InlineData("", " ", "0x{0:X2}", "")]
    [InlineData("", ";", "{0},0", "")]
    public void Any_long_row_is_a_column(string before, string separator, string format, string after)
    {
        string row = string.Join(
            separator,
            Bytes.Select(code => string.Format(System.Globalization.CultureInfo.InvariantCulture, format, (int)code))
        );

        Assert.Equal(
            Bytes.Analyzed().Figure("sndr_db"),
            Call.Json("analyze", scratch.Write("row.txt", before + row + after)).Number("sndr_db"),
            1e-9
        );
    }

    [Fact]
    public void A_workbook_with_notes_beside_its_column_gives_the_same_figures()
    {
        byte[] workbook = Formats.Samples.Xlsx([
            ["code"],
            .. Bytes.Select((code, n) => n == 1 ? [code, null, "mean", 127.5] : new object?[] { code }),
        ]);

        Assert.Equal(
            Bytes.Analyzed().Figure("sndr_db"),
            Call.Json("analyze", scratch.Write("codes.xlsx", workbook)).Number("sndr_db"),
            1e-9
        );
    }

    [Theory]
    [InlineData("run", "qrs", "--report")]
    [InlineData("test", "pipeline-case1", "--save-model")]
    public void A_flag_whose_name_was_forgotten_does_not_replace_a_recording(params string[] command)
    {
        Assert.Contains(
            "left as it is",
            Call.Refusal([.. command, scratch.Write("night.edf", "samples")]),
            StringComparison.Ordinal
        );
        Assert.Equal("samples", File.ReadAllText(scratch["night.edf"]));
    }

    [Theory]
    [InlineData(18)]
    [InlineData(19)]
    [InlineData(20)]
    public void A_wide_table_below_many_titles_is_no_row(int titles)
    {
        var lines = Enumerable
            .Repeat("# title", titles)
            .Concat(Bytes[..2000].Select(code => string.Join(',', Enumerable.Repeat((int)code, 64))));

        Assert.Equal(
            2000,
            Call.Json("analyze", scratch.Write("wide.csv", string.Join('\n', lines)), "--column", "1").Number("samples")
        );
    }
}
