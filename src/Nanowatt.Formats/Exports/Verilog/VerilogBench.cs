using static Nanowatt.Formats.Exports.Verilog.ConverterModel;

namespace Nanowatt.Formats.Exports.Verilog;

/// <summary>The bench that holds a converter's module to the block's codes.</summary>
internal static class VerilogBench
{
    public static string Text(string module, ConverterModel model)
    {
        string checks = Lines(model.Volts.Length, i =>
            $"check({Real(model.Volts[i])}, {Real(model.Slopes?[i] ?? 0)}, {model.Codes[i]:F0});"
        );
        return Invariant(
            $$"""
            // Define NANOWATT_NO_BENCH to compile the model alone.
            `ifndef NANOWATT_NO_BENCH
            `ifndef VERILATOR
            module {{module}}_bench;
              parameter bit NOISE = 0;

              logic clk = 0, rst_n = 0, start = 0;
              logic busy, done;
              logic [{{model.Bits - 1}}:0] code;
              real vin = 0.0, slope = 0.0, squares = 0.0;
              int checked = 0, wrong = 0;

              {{module}} #(.NOISE(NOISE)) dut (
                .clk, .rst_n, .start, .vin(vin),{{(model.Slopes is null ? "" : " .slope(slope),")}} .busy, .done, .code
              );

              always #5 clk = !clk;

              task check(input real volts, input real volts_a_second, input int expected);
                vin = volts;
                slope = volts_a_second;
                start = 1;
                @(negedge clk) start = 0;
                vin = 0.0;
                repeat ({{model.Latency}}) begin
                  if (busy !== 1 || done !== 0) $fatal(1, "FAIL: conversion %0d ended early", checked);
                  @(negedge clk);
                end
                if (busy !== 0 || done !== 1) $fatal(1, "FAIL: conversion %0d did not end", checked);
                squares += ($itor(code) - expected) * ($itor(code) - expected);
                if (!NOISE && code !== expected) begin
                  wrong++;
                  $display("conversion %0d: %0.9f V gave %0d, not %0d", checked, volts, code, expected);
                end
                checked++;
              endtask

              // Each line has the input, its slope, and the code that Nanowatt gives with no noise.
              initial begin
                @(posedge clk);
                @(negedge clk) rst_n = 1;
            {{checks}}
                if (wrong > 0) $fatal(1, "FAIL: %0d of %0d codes differ", wrong, checked);
                if (NOISE) $display("rms_lsb = %0.4f from the noiseless codes", $sqrt(squares / checked));
                else $display("PASS: all %0d codes match", checked);
                $finish;
              end
            endmodule
            `endif
            `endif
            """
        );
    }
}
