using System.Globalization;
using System.Text;
using Nanowatt.Formats;
using Nanowatt.Formats.Chains;
using Nanowatt.Formats.Tables;
using Nanowatt.Signals;

namespace Nanowatt.Tests.Formats;

/// <summary>One recording, saved in the many ways that people save it, must read the same.</summary>
public sealed class TableVariantTests : IDisposable
{
    private const string Header = "time (s),ECG (µV)";

    private static readonly double[] Microvolts =
    [
        .. Enumerable.Range(0, 500).Select(n => Math.Round(1500 * Math.Sin(n / 9.0), 3)),
    ];
    private static readonly DateTime Start = new(2024, 2, 1, 23, 59, 59);
    private static readonly string Clean = Table(Header, (time, value) => $"{time},{value}");
    private static readonly Dictionary<string, Func<string>> Layouts = new()
    {
        ["clean"] = () => Clean,
        ["CRLF"] = () => Clean.ReplaceLineEndings("\r\n"),
        ["CR"] = () => Clean.ReplaceLineEndings("\r"),
        ["doubled CR"] = () => Clean.ReplaceLineEndings("\r\r\n"),
        ["no last line end, Ctrl-Z"] = () => Clean.TrimEnd() + "\u001a",
        ["tabs"] = () => Clean.Replace(',', '\t'),
        ["semicolons"] = () => Clean.Replace(',', ';'),
        ["semicolons and decimal commas"] = () => "sep=;\n" + Clean.Replace(',', ';').Replace('.', ','),
        ["tabs and decimal commas"] = () => Clean.Replace(',', '\t').Replace('.', ','),
        ["quoted decimal commas"] = () =>
            Table(Header, (time, value) => $"\"{time}\"|\"{value}\"", line => line.Replace('.', ',').Replace('|', ',')),
        ["thousands"] = () =>
            Table(
                "time (s);ECG (µV)",
                (time, value) => $"{time};{value:N3}",
                line => line.Replace(",", "\u00a0", StringComparison.Ordinal).Replace('.', ',')
            ),
        ["aligned with spaces"] = () =>
            Table("  time (s)   ECG (µV)", (time, value) => $"{time, 10:F3} \t{value, 12:E8}"),
        ["spaces around cells"] = () => Table(" time (s) , ECG ( µV ) ,", (time, value) => $" {time} , {value} ,"),
        ["title rows"] = () => "Holter export, 5\" cable\n2024-02-01,\nGain,200\n\n" + Clean,
        ["units row"] = () => Table("Time,ECG\ns,µV", (time, value) => $"{time},{value}"),
        ["bracketed units row"] = () =>
            Table("Time,ECG\n[ms],(uV)", (time, value) => $"{Math.Round(time * 1000)},{value}"),
        ["oscilloscope"] = () =>
            Table("x-axis,ECG\nsecond,microvolt", (time, value) => $"{time - 1:+0.000E+00;-0.000E+00},{value}"),
        ["blank rows"] = () => "\n\n" + Clean.Replace("\n0.4,", "\n\n,\n0.4,", StringComparison.Ordinal) + "\n,\n",
        ["footer"] = () => Clean + "\nEnd of data\n",
        ["capitals"] = () => Table("TIME (MS),ECG (UV)", (time, value) => $"{Math.Round(time * 1000)},{value}"),
        ["u for µ"] = () => Table("time_s,ecg_uV", (time, value) => $"{time},{value}"),
        ["Greek mu"] = () => Table("t [s],ECG [\u03bcV]", (time, value) => $"{time},{value}"),
        ["Unicode minus"] = () => Clean.Replace('-', '\u2212'),
        ["time last, after row numbers"] = () =>
            Table(",ECG (µV),time (s)", (time, value) => $"{Math.Round(time * 250)},{value},{time}"),
        ["NumPy comment header"] = () =>
            Table("# made by savetxt\n# time_s ecg_uV", (time, value) => $"{time:E18} {value:E18}"),
        ["notes column"] = () =>
            Table(Header + ",note", (time, value) => $"{time},{value},{(time == 1 ? "\"lead off,\nthen on\"" : "")}"),
        ["clock time over midnight"] = () =>
            Table("Time,ECG (µV)", (time, value) => $"{At(time):HH:mm:ss.fff},{value}"),
        ["12-hour clock"] = () => Table("Time,ECG (µV)", (time, value) => $"{At(time):h:mm:ss.fff tt},{value}"),
        ["minutes and seconds"] = () =>
            Table("'Elapsed time','ECG'\n'hh:mm:ss.mmm','uV'", (time, value) => $"'{At(time):mm:ss.fff}',{value}"),
        ["pandas time differences"] = () =>
            Table("time,ECG (µV)", (time, value) => $"{At(time).Day - 1} days {At(time):HH:mm:ss.ffffff},{value}"),
        ["ISO dates"] = () =>
            Table("timestamp,ECG (µV)", (time, value) => $"{At(time):yyyy-MM-ddTHH:mm:ss.fff}Z,{value}"),
        ["ISO dates over a change of zone"] = () =>
            Table("when,ECG (µV)", (time, value) =>
                $"{At(time).AddHours(time < 1 ? 1 : 2):yyyy-MM-dd HH:mm:ss.fff}+0{(time < 1 ? 1 : 2)}:00,{value}"
            ),
        ["day first"] = () => Table("Zeit;ECG (µV)", (time, value) => $"{At(time):dd.MM.yyyy HH:mm:ss,fff};{value}"),
        ["month first"] = () => Table("Time,ECG (µV)", (time, value) => $"{At(time):MM/dd/yyyy HH:mm:ss.fff},{value}"),
        ["date and time apart"] = () =>
            Table("Date,Time,ECG (µV)", (time, value) => $"{At(time):yyyy-MM-dd},{At(time):HH:mm:ss.fff},{value}"),
        ["Unix seconds"] = () => Table("timestamp,ECG (µV)", (time, value) => $"{1.7e9 + time:F3},{value}"),
        ["Unix milliseconds"] = () =>
            Table("timestamp,ECG (µV)", (time, value) => $"{1.7e12 + (1000 * time):F0},{value}"),
        ["rate in a title"] = () => Table("Sampling rate: 0.25 kHz\nECG (µV)", (_, value) => $"{value}"),
        ["one column of decimal commas"] = () =>
            Table("Sample Rate,250 hertz\nECG (µV)", (_, value) => $"{value}", line => line.Replace('.', ',')),
    };

    private readonly Scratch scratch = new();

    public static TheoryData<string> LayoutNames => [.. Layouts.Keys];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(LayoutNames))]
    public void Layouts_read_the_same(string layout) => AssertClean(scratch.Write("ecg.csv", Layouts[layout]()));

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-32", true)]
    [InlineData("windows-1250", false)]
    [InlineData("windows-1251", false)]
    [InlineData("windows-1252", false)]
    public void Encodings_read_the_same(string name, bool marked)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        byte[] Saved(string text) => [.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes(text)];
        AssertClean(scratch.Write("ecg.txt", Saved(Clean)));

        var chain = ChainFile.Load(
            scratch.Write(
                "chain.toml",
                Saved("format = 1\r\n[[block]]\r\nname = \"adc\"\r\ntype = \"quantiser\"\r\nrange = \"250 µV\"\r\n")
            )
        );
        Assert.Contains(chain.Settings(), setting => setting is { Key: "adc.range", Value: "250 µV" });
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Workbooks_read_the_same(bool dates) =>
        AssertClean(
            scratch.Write(
                "ecg.xlsx",
                Samples.Xlsx([
                    ["Export"],
                    [],
                    ["Time", "ECG"],
                    [dates ? null : "s", "µV"],
                    .. Microvolts.Select((value, n) => (object?[])[dates ? At(n / 250.0) : n / 250.0, value]),
                ])
            )
        );

    [Fact]
    public void The_locale_changes_nothing()
    {
        var before = CultureInfo.CurrentCulture;
        string Written(string name) =>
            Call.Tool("run", "ideal", scratch.Write("in.csv", Clean), "--out", scratch[name]).Error
            + File.ReadAllText(scratch[name]);
        string[] names = ["o.csv", "o.hea", "o.edf"];
        string[] plain = Array.ConvertAll(names, Written);
        try
        {
            CultureInfo.CurrentCulture = new CultureInfo("")
            {
                NumberFormat =
                {
                    NumberDecimalSeparator = ",",
                    NumberGroupSeparator = ".",
                    NegativeSign = "\u2212",
                },
            };
            Assert.Equal(plain, Array.ConvertAll(names, Written));
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Theory]
    [InlineData("t,a\n0,\n1,2\n2,NaN\n3,#N/A\n4\n5,6\n", "NaN 2 NaN NaN NaN 6")]
    [InlineData("a\n1\n\"\"\n3\n-\n5\n", "1 NaN 3 NaN 5")]
    [InlineData("n,a\n0,9\n1,8\n2,7\n4,6\n5,3\n6,5\n", "9 8 7 NaN 6 3 5")]
    [InlineData(",0\n0,5\n1,3\n2,4\n", "5 3 4")]
    public void Empty_cells_and_missing_rows_are_gaps(string text, string expected) =>
        Assert.Equal(
            expected,
            string.Join(
                ' ',
                RecordingFile.Open(scratch.Write("t.csv", text), new RecordingFileOptions { Rate = 1 }).ReadAll(0)
            )
        );

    [Theory]
    [InlineData("a;b\n995;1\n1,011;2\n998;3\n", 1, 1011, 1.011)]
    [InlineData("a;b\n995;1\n1.011;2\n998;3\n", 1, 1.011, 1011)]
    [InlineData("512,498\n500,523\n505,511\n", 0, 512, 512.498)]
    public void An_unclear_decimal_mark_is_asked_for(string text, int row, double withPoint, double withComma)
    {
        string path = scratch.Write("t.csv", text);
        double Read(DecimalMark mark) =>
            RecordingFile.Open(path, new RecordingFileOptions { Rate = 1, DecimalMark = mark }).ReadAll(0)[row];
        Assert.Contains("--decimal", Call.Refusal("info", path, "--rate", "1"), StringComparison.Ordinal);
        Assert.Equal((withPoint, withComma), (Read(DecimalMark.Point), Read(DecimalMark.Comma)));
    }

    [Theory]
    [InlineData("1\n2\n5\n", "--rate")]
    [InlineData("time,a\n0,1\n4,2\n8,1\n", "unit is not clear. Give --rate")]
    [InlineData("time,a\n10:00,1\n10:01,2\n10:02,1\n", "unit is not clear. Give --rate")]
    [InlineData("t_s,a\n0,oops\n1,2\n2,1\n3,1\n", "line 2: 'oops'")]
    [InlineData("t_s,a\n0,1\n1,2\nt_s,a\n2,1\n3,1\n4,1\n", "line 4: 't_s'")]
    [InlineData("t_s,a\n0,1\n1,2\n2,1\n3,1,5\n4,1\n5,1\n6,1\n7,1\n8,1\n9,1\n", "line 5: it has 3 cell(s)")]
    [InlineData("t_s,a\n0,1\n1,2\n3,1\n2,1\n", "line 5: the time runs backwards")]
    [InlineData("t_s,a\n0,000,1,5\n0,004,2,5\n", "commas parted both")]
    [InlineData("t_s,a,b\n0,1,x\n1,2,x\n2,1,x\n3,1,x\n4,1,5\" x\n5,1,x\n", "quotation mark")]
    [InlineData("t_s,a\n", "no column of samples")]
    public void What_cannot_be_read_safely_is_refused_with_its_cause(string text, string cause) =>
        Assert.Contains(cause, Call.Refusal("info", scratch.Write("t.csv", text)), StringComparison.Ordinal);

    [Theory]
    [InlineData("ECG V", "ECG V", "")]
    [InlineData("lead_V", "lead_V", "")]
    [InlineData("aVF", "aVF", "")]
    [InlineData("v(out)", "v(out)", "")]
    [InlineData("ECG (lead II)", "ECG (lead II)", "")]
    [InlineData("out_V", "out", "V")]
    [InlineData("ECG (MV)", "ECG", "mV")]
    [InlineData("Pressure (Pa)", "Pressure", "Pa")]
    [InlineData("Flow in L/min", "Flow", "L/min")]
    [InlineData("ECG / mV", "ECG", "mV")]
    public void A_heading_gives_a_unit_only_where_it_is_one(string heading, string name, string unit) =>
        Assert.Equal(
            (name, unit),
            TableColumn.Headed(0, heading, "") is var column ? (column.Name, column.Unit) : default
        );

    private static DateTime At(double time) => Start.AddTicks((long)Math.Round(time * 1e7));

    private static string Table(
        string header,
        Func<double, double, FormattableString> row,
        Func<string, string>? respell = null
    ) =>
        header
        + "\n"
        + string.Concat(
            Microvolts.Select((value, n) => Invariant(row(n / 250.0, value)) + "\n").Select(respell ?? (line => line))
        );

    private static void AssertClean(string path)
    {
        var recording = RecordingFile.Open(path);
        var channel = Assert.Single(recording.Channels);
        Assert.Equal(
            ("ECG", 1e-6, 250),
            (channel.Name.ToUpperInvariant(), Units.Factor(channel.Unit, "V"), channel.Rate)
        );
        Assert.Equal(Microvolts, recording.ReadAll(0));
    }
}
