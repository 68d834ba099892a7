using System.Text;
using CsCheck;
using Nanowatt.Formats.Captures;
using static Nanowatt.Tests.Formats.Captures.Bench;

namespace Nanowatt.Tests.Formats.Captures;

public sealed class DamagedCaptureTests : IDisposable
{
    private const string SpiceHeader =
        "Title: t\nPlotname: Transient Analysis\nFlags: real\nNo. Variables: 2\nNo. Points: 128\nVariables:\n"
        + "\t0\ttime\ttime\n\t1\tv(out)\tvoltage\n";

    private static readonly int[] Short = Sine(6, 128);

    private static readonly Dictionary<string, byte[]> Files = new()
    {
        ["a.vcd"] = Ascii(
            "$timescale 1 ns $end\n$scope module tb $end\n$var wire 6 ! code [5:0] $end\n$var wire 1 # clk $end\n"
                + "$upscope $end\n$enddefinitions $end\n"
                + Rows((code, n) => $"#{n * 10}\n1#\nb{code:B} !\n#{(n * 10) + 5}\n0#", Short)
        ),
        ["ascii.raw"] = Ascii(SpiceHeader + "Values:\n" + Rows((code, n) => $"{n}\t{n}e-6\n\t{code}", Short)),
        ["binary.raw"] =
        [
            .. Ascii(SpiceHeader + "Binary:\n"),
            .. Short.SelectMany((code, n) => new[] { n * 1e-6, code }).SelectMany(BitConverter.GetBytes),
        ],
        ["a.npy"] = Npy("(128,)"),
        ["a.bin"] = [.. Short.SelectMany(code => BitConverter.GetBytes((short)code))],
        ["hex.csv"] = Ascii(
            "time_ns,code\n"
                + Rows((code, n) => $"{(n * 100) - 5},0x{code ^ 9:X2}\n{(n * 100) + (n % 3 * 10)},0x{code:X2}", Short)
        ),
        ["bits.csv"] = Ascii(Rows((code, _) => $"{Bits(code, bits: 6)}", Short)),
    };

    private readonly Scratch scratch = new();

    public static TheoryData<string> Names => [.. Files.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_truncated_or_altered_capture_is_analysed_or_refused_and_never_crashes(string name)
    {
        byte[] whole = Files[name];
        Assert.InRange(Samples(scratch.Write(name, whole)).Length, 126, 128);
        var place = Gen.OneOf(Gen.Int[0, 127], Gen.Int[0, whole.Length - 1]);
        var letter = Gen.OneOf(Gen.Byte, Gen.Char["0199-e.,\n $#x"].Select(typed => (byte)typed));
        Gen.Select(Gen.OneOf(place, Gen.Const(whole.Length)), Gen.Select(place, letter).Array[0, 4])
            .ForAll(100, damage =>
            {
                byte[] bytes = [.. whole];
                Array.ForEach(damage.Item2, change => bytes[change.Item1] = change.Item2);
                var call = Call.Tool("analyze", scratch.Write(name, bytes[..damage.Item1]));
                Assert.True(
                    call.ExitCode == 0 || (call.ExitCode == 2 && call.Error.Contains(name, StringComparison.Ordinal)),
                    call.Error
                );
            });
    }

    [Theory]
    [InlineData("(30000000,)", "cut short")]
    [InlineData("(99999999999999999999999, 2)", "beyond the limits")]
    public void A_size_that_a_header_claims_is_not_allocated(string shape, string cause)
    {
        string path = scratch.Write("a.npy", Npy(shape));
        long before = GC.GetAllocatedBytesForCurrentThread();
        Assert.Contains(
            cause,
            Assert.Throws<NanowattException>(() => CaptureFile.Read(path)).Message,
            StringComparison.Ordinal
        );
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 20_000_000);
    }

    [Fact]
    public void A_clock_of_any_rate_is_recovered_through_drift_skew_and_a_coarse_time_base() =>
        Gen.Select(Gen.Double[4, 50], Gen.Double[0, 1], Gen.Double[0.01, 0.45], Gen.Double[-1e-3, 1e-3])
            .ForAll(60, drawn =>
            {
                var (period, phase, tone, drift) = drawn;
                int[] codes = Sine(6, 2000, tone);
                List<double> times = [],
                    values = [];
                for (int n = 0; n < codes.Length; n++)
                {
                    double edge = Math.Round((n + phase + (drift * n * n / codes.Length)) * period);
                    times.AddRange(n % 5 == 4 ? [edge - 1, edge] : [edge]);
                    values.AddRange(n % 5 == 4 ? [-1, codes[n]] : [codes[n]]);
                }

                var changes = new Trace("", [.. values], [.. times]).Changes();
                double[] read = changes.HeldAt(ClockRecovery.Instants(changes.Times!, null)!);
                Assert.Equal(codes.Doubles()[..1990], read[..1990]);
            });

    public void Dispose() => scratch.Dispose();

    private static byte[] Ascii(string text) => Encoding.ASCII.GetBytes(text);

    private static byte[] Npy(string shape) =>
        [
            0x93,
            .. Ascii("NUMPY"),
            1,
            0,
            118,
            0,
            .. Ascii($"{{'descr': '<i4', 'fortran_order': False, 'shape': {shape}, }}".PadRight(118)),
            .. Short.SelectMany(BitConverter.GetBytes),
        ];
}
