using Nanowatt.Formats;
using Nanowatt.Signals;

namespace Nanowatt.Tests.Formats;

public sealed class BinaryFormatTests : IDisposable
{
    private const double Gap = double.NaN;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("r 1 100 3 01/02/2003 10:00:00", "r.dat")]
    [InlineData("r 1 100 3 1989", "r.dat")]
    [InlineData("db/r 1 100/1000(5) 3", "mitdb/2003/r.dat")]
    [InlineData("r\t1\t100", "C:\\data\\R.DAT")]
    public void Real_wfdb_headers_are_read(string record, string file)
    {
        scratch.Write("r.dat", Samples.Words(110, -32768, -90));
        scratch.Write("r.hea", $"{record}\n{file} 16 100(10)/uV 12 0 110 0 0 lead II\n");
        foreach (string name in (string[])["r.hea", "r.dat", "r"])
        {
            var recording = RecordingFile.Open(scratch[name]);
            Assert.Equal(
                new Channel("lead II", "uV", 100, 3) { Codes = new CodeScale(12, 0.01, -20.58) },
                Assert.Single(recording.Channels)
            );
            Assert.Equal([1, Gap, -1], recording.ReadAll(0));
        }
    }

    [Fact]
    public void Segments_of_a_variable_layout_keep_their_place_and_gain()
    {
        scratch.Write("m_layout.hea", "m_layout 2 10 0\n~ 0 1/mV 16 0 0 0 0 II\n~ 0 1/mmHg 16 0 0 0 0 ABP\n");
        scratch.Write("a.hea", "a 1 10 2\na.dat 16 2/mmHg 16 0 0 0 0 ABP\n");
        scratch.Write("a.dat", Samples.Words(160, 180));
        scratch.Write("b.hea", "b 2 10 1\nb.dat 16 4/mmHg 16 0 0 0 0 ABP\nb.dat 16 1/uV 16 0 0 0 0 II\n");
        scratch.Write("b.dat", Samples.Words(400, 500));
        var recording = RecordingFile.Open(scratch.Write("m.hea", "m/4 2 10 4\nm_layout 0\na 2\n~ 1\nb 1\n"));
        Assert.Equal([Gap, Gap, Gap, 0.5], recording.ReadAll(0));
        Assert.Equal([80, 90, Gap, 100], recording.ReadAll(1));
        Assert.Equal([scratch["m.hea"]], RecordingFolder.List(scratch.Folder, new RecordingFileOptions(), []));
    }

    [Theory]
    [InlineData("formats/wfdb/binformats.hea")]
    [InlineData("formats/wfdb/100_3chan.hea")]
    [InlineData("formats/wfdb/test01_00s_skewframe.hea")]
    [InlineData("formats/wfdb/multi-segment/041s/041s.hea")]
    [InlineData("formats/edf/short_psg.bdf")]
    public void Skipping_and_small_reads_give_the_same_samples(string file)
    {
        var recording = RecordingFile.Open(Needs.Data(file));
        for (int channel = 0; channel < recording.Channels.Count; channel++)
        {
            double[] whole = recording.ReadAll(channel);
            double[] piece = new double[7];
            using var reader = recording.Open(channel);
            for (int at = 0; at + 18 <= whole.Length; at += 18)
            {
                reader.Skip(11);
                reader.Read(piece);
                Assert.Equal(whole[(at + 11)..(at + 18)], piece);
            }
        }
    }

    [Theory]
    [InlineData("r 1 100 4\nr.dat 16\n", "r.dat: it is truncated: it holds 3 of the 4")]
    [InlineData("r 1 100 3\nother.dat 16\n", "'other.dat' is missing")]
    [InlineData("r 2 100 3\nr.dat 16\n", "announces 2 signal(s)")]
    [InlineData("r 1 100 3\nr.dat 16 abc\n", "line 2: the gain is 'abc'")]
    [InlineData("r 99999999 100 3\n", "from 0 to 4096")]
    [InlineData("r 1 100 999999999999\n~ 0\n", "missing samples")]
    [InlineData("r/1 1 100 3\nr 3\n", "must be an ordinary record")]
    public void A_bad_wfdb_record_is_refused_with_its_cause(string header, string cause)
    {
        scratch.Write("r.dat", Samples.Words(1, 2, 3));
        Assert.Contains(cause, Call.Refusal("info", scratch.Write("r.hea", header)), StringComparison.Ordinal);
    }

    [Fact]
    public void Edf_gaps_are_kept_in_time()
    {
        var recording = RecordingFile.Open(
            scratch.Write(
                "d.edf",
                Samples.Edf(
                    "EDF+D",
                    [(100, 200, "+0.5||"), (300, 400, "+3||\0+3.5~10|Apnea|Snore|"), (500, 600, "+4||")]
                )
            )
        );
        Assert.Equal([1, 2, Gap, Gap, Gap, 3, 4, 5, 6], recording.ReadAll(0));
        Assert.Equal([new Annotation(3, 10, "Apnea"), new Annotation(3, 10, "Snore")], recording.Reference);
    }

    [Theory]
    [InlineData(-1, 0)]
    [InlineData(1, 1)]
    [InlineData(99_999_999, 1)]
    public void The_size_of_an_edf_file_counts_before_its_header(int stated, int warnings)
    {
        var recording = RecordingFile.Open(
            scratch.Write("c.edf", Samples.Edf("EDF+C", [(100, 200, "+0||"), (300, 400, "+1||")], stated))
        );
        Assert.Equal([1, 2, 3, 4], recording.ReadAll(0));
        Assert.Equal(warnings, recording.Warnings.Count);
        Assert.Null(recording.Reference);
    }

    [Theory]
    [InlineData("+0||", "starts before")]
    [InlineData("", "no time stamp")]
    [InlineData("+99999999999||", "missing samples")]
    public void Edf_records_that_cannot_be_placed_are_refused(string second, string cause) =>
        Assert.Contains(
            cause,
            Call.Refusal("info", scratch.Write("d.edf", Samples.Edf("EDF+D", [(1, 2, "+0||"), (3, 4, second)]))),
            StringComparison.Ordinal
        );

    [Theory]
    [InlineData("unsigned", 8, 1)]
    [InlineData("signed", 16, 2)]
    [InlineData("signed", 16, 6)]
    [InlineData("signed", 24, 2)]
    [InlineData("signed", 32, 3)]
    [InlineData("float", 32, 3)]
    [InlineData("float", 64, 1)]
    public void Wav_files_from_sox_hold_their_tone(string encoding, int bits, int channels)
    {
        string[] tones =
        [
            .. Enumerable.Range(1, channels).SelectMany(channel => (string[])["sine", $"{50 * channel}"]),
        ];
        Needs.Run(
            Needs.Program("sox"),
            [
                "-D",
                "-r",
                "4500",
                "-c",
                $"{channels}",
                "-n",
                "-e",
                encoding,
                "-b",
                $"{bits}",
                scratch["s.wav"],
                "synth",
                "0.2",
                .. tones,
                "vol",
                "0.5",
            ]
        );
        var recording = RecordingFile.Open(scratch["s.wav"]);
        Assert.Equal(
            (channels, "FS", 4500),
            (recording.Channels.Count, recording.Channels[^1].Unit, recording.Channels[^1].Rate)
        );
        Assert.Equal(Rig.Sine(50 * channels, 0.5, 4500, 900), recording.ReadAll(channels - 1), (a, b) =>
            Math.Abs(a - b) <= Math.Max(1e-7, Math.ScaleB(1, 1 - bits))
        );
    }

    [Fact]
    public void A_wav_file_that_was_cut_off_is_read_with_a_warning()
    {
        byte[] whole = Samples.Wav(16384, -16384, 8192, -32768, 0, 0),
            unsized = [.. whole[..52], 0, 0, 0, 0, .. whole[56..]],
            piped = [.. whole[..52], 0, 240, 255, 127, .. whole[56..]];
        foreach (byte[] bytes in (byte[][])[whole[..^3], unsized[..^4], piped[..^4]])
        {
            var recording = RecordingFile.Open(scratch.Write("s.wav", bytes));
            Assert.Equal([-0.5, -1], recording.ReadAll(1));
            Assert.Single(recording.Warnings);
        }
    }

    [Fact]
    public void Compressed_wav_is_refused_by_name()
    {
        Needs.Run(
            Needs.Program("sox"),
            ["-r", "8000", "-n", "-e", "mu-law", scratch["s.wav"], "synth", "0.1", "sine", "50"]
        );
        Assert.Contains("MuLaw", Call.Refusal("info", scratch["s.wav"]), StringComparison.Ordinal);
    }

    [Fact]
    public void A_jump_in_a_continuous_edf_file_is_warned_of() =>
        Assert.Contains(
            "stamps jump",
            Call.Tool(
                "info",
                scratch.Write("c.edf", Samples.Edf("EDF+C", [(100, 200, "+0||"), (300, 400, "+100||")]))
            ).Error,
            StringComparison.Ordinal
        );
}
