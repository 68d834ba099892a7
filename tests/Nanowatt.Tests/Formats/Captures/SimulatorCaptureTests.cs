using Nanowatt.Formats.Captures;
using static Nanowatt.Tests.Formats.Captures.Bench;

namespace Nanowatt.Tests.Formats.Captures;

/// <summary>Files that the real simulators and NumPy write.</summary>
public sealed class SimulatorCaptureTests : IDisposable
{
    private readonly Scratch scratch = new();

    // Icarus is given the codes and plays them out, after a reset, in one of several styles.
    [Theory]
    [InlineData("$dumpvars(0, tb);", "repeat (4) @(posedge clk); code <= rom[n];", 25e6)]
    [InlineData("$dumpvars(0, tb);", "@(posedge clk); code <= #3 rom[n];", 100e6)]
    [InlineData("$dumpvars(0, code);", "repeat (3) @(posedge clk); code <= rom[n];", 100e6 / 3)]
    [InlineData(
        "$dumpvars(0, d0, d1, d2, d3, d4, d5, d6, d7, d8, d9, clk);",
        "repeat (2) @(posedge clk); code <= rom[n];",
        50e6
    )]
    [InlineData(
        "$dumpvars(0, tb);",
        "@(posedge clk) begin done <= 0; code <= 512; end @(posedge clk) code <= rom[n] & 992; "
            + "@(posedge clk) begin code <= rom[n]; done <= 1; end",
        100e6 / 3
    )]
    public void A_VCD_from_iverilog_gives_its_codes_and_rate_with_no_flags(string dump, string conversion, double rate)
    {
        scratch.Write("rom.hex", Rows((code, _) => $"{code:x}"));
        scratch.Write(
            "tb.v",
            $$"""
            `timescale 1ns/1ps
            module sink(input [9:0] word); endmodule
            module tb;
              reg clk = 0, rst = 1, done = 0;
              reg [9:0] code, rom [0:{{Length - 1}}];
              wire d0, d1, d2, d3, d4, d5, d6, d7, d8, d9;
              assign {d9, d8, d7, d6, d5, d4, d3, d2, d1, d0} = code;
              integer n;
              real vin;
              sink inner(code);
              always #5 clk = ~clk;
              initial begin
                $readmemh("rom.hex", rom); $dumpfile("out.vcd"); {{dump}}
                #20 code = 0; #100 rst = 0;
                for (n = 0; n < {{Length}}; n = n + 1) begin vin = rom[n] / 1024.0; {{conversion}} end
                #200 $finish;
              end
            endmodule
            """
        );
        Needs.Run(Needs.Program("iverilog"), ["-o", "tb", "tb.v"], scratch.Folder);
        Needs.Run(Needs.Program("vvp"), ["tb"], scratch.Folder);

        var capture = CaptureFile.Read(scratch["out.vcd"]);

        Assert.Equal(Codes.Doubles(), capture.Samples.ToArray());
        Assert.Equal(10, capture.Bits);
        Assert.Equal(1, capture.Rate!.Value / rate, 1e-5);
    }

    // y = x + 0.02·x³ on a unit sine has a third harmonic of 0.005 beside a tone of 1.015.
    [Theory]
    [InlineData("ascii")]
    [InlineData("binary")]
    public void A_raw_file_from_ngspice_with_uneven_steps_gives_the_distortion_of_theory(string type)
    {
        string path = Spice(
            type,
            "tran 5u 20m",
            """
            vin in 0 sin(0 1 1.03k)
            bout out 0 v = v(in) + 0.02 * v(in) * v(in) * v(in)
            vkick kick 0 pulse(0 1 0 1u 1u 100u 317u)
            rkick kick rc 1k
            ckick rc 0 10n
            """
        );

        var json = Call.Json("analyze", path);

        Assert.Equal(1030, json.Number("tone_hz"), 0.01);
        Assert.Equal(20 * Math.Log10(0.005 / 1.015), json.Number("thd_db"), 0.05);
        Assert.True(json.Number("snr_db") > 90);
    }

    [Theory]
    [InlineData("out", null)]
    [InlineData("out", "clk")]
    [InlineData("d5..d0", null)]
    public void A_held_output_and_its_bits_from_ngspice_are_read_once_a_clock(string column, string? clock)
    {
        var bits = Enumerable
            .Range(0, 6)
            .Select(bit =>
                $"b{bit} d{bit} 0 v = 1.8 * (floor((v(level) + 0.5) / {1 << bit}) "
                + $"- 2 * floor((v(level) + 0.5) / {2 << bit}))"
            );
        int[] codes = Sine(6, 200);
        string path = Spice(
            "binary",
            "tran 50n 200u",
            $"""
            vlevel level 0 pwl({string.Concat(
                codes.Select((code, n) => $"\n+ {(n * 1000) + 10}n {code} {(n + 1) * 1000}n {code}")
            )})
            r1 level out 1k
            c1 out 0 20p
            {(clock is null ? "" : "vclk clk 0 pulse(0 1.8 800n 5n 5n 100n 1u)")}
            {string.Join('\n', bits)}
            """
        );

        var capture = CaptureFile.Read(path, new() { Column = column, Clock = clock });

        Assert.Equal(codes.Doubles(), capture.Samples.ToArray(), (a, b) => Math.Abs(a - b) < 0.01);
        Assert.Equal(1e6, capture.Rate!.Value, 200.0);
    }

    [Fact]
    public void Arrays_from_NumPy_are_read_in_every_type_order_and_shape()
    {
        scratch.Write("codes.txt", Rows((code, _) => $"{code}"));
        Needs.Run(
            Needs.Python("numpy"),
            [
                "-c",
                """
                import numpy as np
                c = np.loadtxt('codes.txt', dtype=int)
                for i, t in enumerate(['<i2', '>i2', '<u2', '>u4', '<i4', '<i8', '<f4', '>f4', '<f8']):
                    np.save(f'type{i}.npy', c.astype(t))
                    c.astype(t).tofile(f'raw{i}.bin')
                c.astype('<i4').view('u1').reshape(-1, 4)[:, :3].tofile('raw24.bin')
                bits = (c[:, None] >> np.arange(9, -1, -1) & 1).astype(bool)
                matrices = [bits, bits.T, np.asfortranarray(bits), bits.T.copy()]
                for i, a in enumerate(matrices + [c[None, :].astype('f2'), np.c_[np.arange(len(c)), c]]):
                    np.save(f'shape{i}.npy', a)
                np.lib.format.write_array(open('version3.npy', 'wb'), c, version=(3, 0))
                """,
            ],
            scratch.Folder
        );

        string[] files = Directory.GetFiles(scratch.Folder);
        Assert.Equal(27, files.Length);
        Assert.All(files, file => Assert.Equal(Codes.Doubles(), Samples(file)));
    }

    [Fact]
    public void A_WAV_from_sox_gives_its_codes_rate_and_width()
    {
        int[] signed = [.. Sine(16, Length).Select(code => code - 32768)];
        scratch.Write("a.s16", [.. signed.SelectMany(code => BitConverter.GetBytes((short)code))]);
        Needs.Run(Needs.Program("sox"), ["-r", "48000", "a.s16", "a.wav"], scratch.Folder);

        var capture = CaptureFile.Read(scratch["a.wav"]);

        Assert.Equal(signed.Doubles(), capture.Samples.ToArray());
        Assert.Equal((48000, 16), (capture.Rate, capture.Bits));
    }

    public void Dispose() => scratch.Dispose();

    // The file holds an operating point and an AC sweep before the transient.
    private string Spice(string type, string analysis, string circuit)
    {
        scratch.Write(
            "a.cir",
            $"test\n{circuit}\n.control\nset filetype={type}\nset appendwrite\nop\nwrite a.raw\nac lin 3 1 3\n"
                + $"write a.raw\n{analysis}\nwrite a.raw\nquit\n.endc\n.end\n"
        );
        Needs.Run(Needs.Program("ngspice"), ["-b", "a.cir"], scratch.Folder);
        return scratch["a.raw"];
    }
}
