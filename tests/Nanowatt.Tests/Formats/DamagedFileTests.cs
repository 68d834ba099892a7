using System.Text;
using CsCheck;
using Nanowatt.Formats;

namespace Nanowatt.Tests.Formats;

/// <summary>Truncated and altered files give a result or a clear error, never a crash or a hang.</summary>
public sealed class DamagedFileTests : IDisposable
{
    private static readonly string[] Tokens =
    [
        "-1",
        "0",
        "99999999",
        "1e308",
        "1e-300",
        "NaN",
        "\"",
        "\n",
        ",",
        ";",
        ":",
        " ",
        "/",
        "x",
        "(",
        "\0\0\0\0",
        "\u00ff\u00ff\u00ff\u007f",
    ];
    private static readonly Dictionary<string, byte[]> Files = new()
    {
        ["r.hea"] = Text("r 3 360 8\nr.dat 212x2:1+3 200(5)/mV 11 1024 0 0 0 I\nr.dat 212 200\ns.dat 8 100\n"),
        ["m.hea"] = Text("m/3 3 360 20\nr 8\n~ 4\nr 8\n"),
        ["r.dat"] = Samples.Words([.. Enumerable.Range(0, 20)]),
        ["r.atr"] =
        [
            .. Samples.Words(22 << 10, (63 << 10) | 22),
            .. "## time resolution: 50"u8,
            .. Samples.Words(59 << 10, 0, 2000, 1029, (60 << 10) | 1, 28 << 10, (63 << 10) | 2, 20008, 0),
        ],
        ["d.edf"] = Samples.Edf(
            "EDF+D",
            [(1, 2, "+0.5||"), (3, 4, "+3||\0+3.5~10|Apnea|"), (5, 6, "+4||\0+4~1|BAD_ACQ_SKIP|")]
        ),
        ["s.wav"] = Samples.Wav(1, 2, 3, 4, 5, 6),
        ["t.csv"] = Text(
            "Title\nfs: 4 Hz\ntime;\"a (mV)\";b\ns;mV;V\n0;1,5;2\n0,25;;1.000,5\n0,5;NaN;3\n1;2;1\n1,25;2;1\nEnd\n"
        ),
        ["u.txt"] = Text(
            "# when a\n2024-01-31T23:59:58Z 1\n2024-01-31T23:59:59Z 2\n2024-02-01T00:00:00Z 1\n2024-02-01T00:00:01Z 1\n"
        ),
        ["v.txt"] = Text("Sample rate = 5\n1,5\n-0,25\n3\n"),
        ["d.events.csv"] = Text("start,end,kind\n16:13:01,16:13:02.5,apnea\n16:13:03,16:13:04,\"a, b\"\n"),
        ["x.xlsx"] = Samples.Xlsx([
            ["t (s)", "a"],
            [0, 1.5],
            [1, null],
            [2, 3],
        ]),
    };

    private readonly Scratch scratch = new();

    public static TheoryData<string> Names => [.. Files.Keys];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(Names))]
    public void Damage_never_crashes_a_reader(string name)
    {
        scratch.Write("s.dat", new byte[8]);
        Assert.All(Files, file => scratch.Write(file.Key, file.Value));
        string opened = scratch[name == "d.events.csv" ? "d.edf" : name];
        Read(opened);

        // Half of the edits go where the file is not padding.
        byte[] whole = Files[name];
        var place = Gen.OneOf(
            Gen.Int[0, whole.Length - 1],
            Gen.OneOf<int>([.. Enumerable.Range(0, whole.Length).Where(index => whole[index] is not (0 or 32))])
        );
        var patch = Gen.OneOf(
            Gen.Byte.Array[1, 2],
            Gen.OneOf<byte[]>(Array.ConvertAll(Tokens, Encoding.Latin1.GetBytes))
        );
        int refused = 0;
        Gen.Select(Gen.Select(place, patch, Gen.Int[0, 3]).Array[0, 3], Gen.Int[0, 4 * whole.Length])
            .ForAll(150, damage =>
            {
                byte[] bytes = damage.Item1.Aggregate(whole, (file, edit) =>
                    Edited(file, edit.Item1, edit.Item2, edit.Item3)
                );
                scratch.Write(name, bytes[..Math.Min(bytes.Length, damage.Item2)]);
                try
                {
                    Read(opened);
                }
                catch (NanowattException error)
                {
                    Assert.Contains(scratch.Folder, error.Message, StringComparison.Ordinal);
                    refused++;
                }
            });
        Assert.NotEqual(0, refused);
    }

    [Fact]
    public void Limits_are_stated_in_the_refusal()
    {
        Assert.Contains(
            "1,048,576 characters in a line",
            Call.Refusal("info", scratch.Write("long.csv", "1\n2\n" + new string('7', 3 << 20))),
            StringComparison.Ordinal
        );
        Assert.Contains(
            "one column for each channel",
            Call.Refusal("info", scratch.Write("wide.csv", string.Join(',', Enumerable.Range(0, 5000)))),
            StringComparison.Ordinal
        );
        Assert.Contains(
            "over 4 MB",
            Call.Refusal("info", scratch.Write("big.hea", new string('#', 5 << 20))),
            StringComparison.Ordinal
        );
    }

    private static byte[] Text(string text) => Encoding.UTF8.GetBytes(text);

    // Inserts, deletes or overwrites.
    private static byte[] Edited(byte[] file, int place, byte[] patch, int how) =>
        [
            .. file[..Math.Min(place, file.Length)],
            .. how == 1 ? [] : patch,
            .. file[Math.Min(file.Length, place + (how == 0 ? 0 : patch.Length))..],
        ];

    private static void Read(string path)
    {
        var recording = RecordingFile.Open(path);
        double[] samples = new double[1000];
        for (int channel = 0; channel < recording.Channels.Count; channel++)
        {
            using var reader = recording.Open(channel);
            Assert.Equal(Math.Min(samples.Length, recording.Channels[channel].Samples), reader.Read(samples));
        }
    }
}
