using CsCheck;
using Nanowatt.Blocks.Digital.Wavelet;
using Nanowatt.Chains;
using Nanowatt.Formats;
using Nanowatt.Formats.Chains;
using Nanowatt.Runs;
using Nanowatt.Signals;
using Nanowatt.Tests.Models.Vitals.Beats;

namespace Nanowatt.Tests.Models.Blocks.Digital;

public sealed class WaveletTests
{
    private const string Codec = "[[block]]\nname = \"codec\"\ntype = \"wavelet\"\n";

    private static readonly Chain Alone = ChainFile.Parse($"format = 1\nname = \"alone\"\n{Codec}");
    private static readonly Chain AfterAdc = ChainFile.Parse(
        "format = 1\nname = \"adc\"\n[source]\ntype = \"ecg\"\nleads = 3\n"
            + $"[[block]]\nname = \"adc\"\nuse = \"ideal\"\nrange = 0.004\n{Codec}"
    );

    [Theory]
    [InlineData("ecg/mitdb", 2)]
    [InlineData("ecg/noise-stress", 1)]
    [InlineData("exg", 1)]
    public void Every_channel_of_every_recording_comes_back_bit_for_bit(string folder, double leastRatio)
    {
        string[] files =
        [
            .. Directory.GetFiles(Needs.Data(folder)).Where(file => Path.GetExtension(file) is ".hea" or ".edf"),
        ];
        Assert.NotEmpty(files);
        foreach (var recording in files.Select(file => RecordingFile.Open(file)))
        {
            var run = Rig.Run(
                Alone,
                recording,
                new RunOptions
                {
                    Channels = [.. recording.Channels.Select(channel => channel.Name)],
                    Wanted = new HashSet<string>(),
                }
            );
            for (int channel = 0; channel < recording.Channels.Count; channel++)
            {
                Assert.True(
                    Codes(recording.ReadAll(channel), recording.Channels[channel].Codes!)
                        .SequenceEqual(Codes(run.Output[channel].ToArray(), run.Output.Info.Codes!))
                );
            }

            Assert.InRange(run.Metrics.Number("compression.ratio")!.Value, leastRatio, 6);
        }
    }

    [Fact]
    public void Lossy_compression_reaches_eight_and_keeps_the_beats()
    {
        using var scratch = new Scratch();
        string chain = scratch.Write(
            "lossy.toml",
            $"format = 1\nname = \"lossy\"\n{Codec}target_error = \"6 %\"\n"
                + "[[block]]\nname = \"beats\"\ntype = \"qrs\"\n"
        );
        var total = Call.Json("run", chain, Needs.Data("ecg/mitdb")).At("total");
        Assert.InRange(total.Number("data.bits_per_s"), 1, 360 * 11 / 8.0);
        Assert.InRange(total.Number("fidelity.prd_percent"), 1, 6);
        Assert.InRange(total.Number("qrs.f1"), QrsTests.PlainF1 - 0.001, 1);
    }

    [Fact]
    public void Any_codes_come_back_from_the_bytes_alone_within_the_target() =>
        Gen.Select(
                Gen.Int[1, 3],
                Gen.Int[16, 300],
                Gen.Int[1, 10],
                Gen.Int[1, 700],
                Gen.Int[0, 32],
                Gen.Int[0, 3]
                    .Select(kind =>
                        kind < 2 ? 0
                        : kind == 2 ? 0.01
                        : 0.3
                    ),
                Gen.ULong
            )
            .ForAll(300, drawn =>
            {
                var (channels, frame, levels, length, bits, target, seed) = drawn;
                var random = new NoiseStream(seed);
                long[] codes =
                [
                    .. Enumerable
                        .Range(0, channels * length)
                        .Select(n => (long)Math.ScaleB(Math.Pow(random.Uniform(n), 1 + (seed % 50)), bits)),
                ];
                var encoder = new WaveletEncoder(channels, frame, levels, target);
                List<byte> bytes = [];
                var frames = codes.Chunk(channels * frame).ToList();
                frames.ForEach(part => encoder.Encode(part, bytes));

                var decoder = new WaveletDecoder(channels, frame, levels);
                ReadOnlySpan<byte> stream = bytes.ToArray();
                foreach (long[] part in frames)
                {
                    long[] copy = decoder.Decode(ref stream).ToArray();
                    double mean = part.Average();
                    Assert.Equal(part.Length, copy.Length);
                    Assert.InRange(
                        Rig.Rms(part.Zip(copy, (a, b) => (double)(a - b))),
                        0,
                        target * Rig.Rms(part.Select(code => code - mean)) * (1 + 1e-9)
                    );
                }

                Assert.True(stream.IsEmpty);
            });

    [Fact]
    public void White_noise_costs_little_more_than_its_entropy()
    {
        long[] codes = [.. new NoiseStream(1).Normals(1 << 16, 20).Select(value => (long)Math.Round(value))];
        var encoder = new WaveletEncoder(1, 1024, 6, 0);
        List<byte> bytes = [];
        codes.Chunk(1024).ToList().ForEach(frame => encoder.Encode(frame, bytes));
        double entropy = Math.Log2(20 * Math.Sqrt(2 * Math.PI * Math.E));
        Assert.InRange(8.0 * bytes.Count / codes.Length, entropy, entropy + 0.3);
    }

    [Fact]
    public void A_cubic_leaves_no_detail()
    {
        long[] frame = [.. Enumerable.Range(0, 64).Select(n => (long)(n * n * n) - (50 * n * n))];
        new IntegerWavelet(64, 1).Forward(frame);
        Assert.All(frame[34..61], detail => Assert.Equal(0, detail));
    }

    [Fact]
    public void A_converters_channels_come_back_whatever_the_pieces()
    {
        Rig raw = Rig.Run(AfterAdc, block: "adc");
        Rig cut = Rig.Run(AfterAdc, null, new RunOptions { ChunkLength = 77 });
        Assert.All([0, 1, 2], channel => Assert.Equal(raw.Output[channel].ToArray(), cut.Output[channel].ToArray()));
        Assert.Equal(raw.Metrics.Number("data.bits_per_s"), cut.Metrics.Number("data.bits_per_s"));
        Assert.Equal(
            3 * 10 * 1000,
            raw.Metrics.Number("compression.ratio")!.Value * raw.Metrics.Number("data.bits_per_s")!.Value,
            1e-6
        );
        double transform = 3000 * IntegerWavelet.OperationsPerSample * raw.Metrics.Figure("sizing.codec.operation_j");
        Assert.True(raw.Metrics.Figure("power.parts.codec.logic") > transform);
    }

    [Fact]
    public void An_analog_signal_is_refused() =>
        Assert.Contains(
            "Put a converter before it",
            Assert.Throws<NanowattException>(() => Simulator.Run(Alone)).Message,
            StringComparison.Ordinal
        );

    private static long[] Codes(double[] values, CodeScale scale) =>
        Array.ConvertAll(values, value => (long)Math.Round((value - scale.Zero) / scale.Lsb));
}
