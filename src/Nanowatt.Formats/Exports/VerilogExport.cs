using Nanowatt.Blocks.Converters.Sar;
using Nanowatt.Chains;
using Nanowatt.Formats.Exports.Verilog;

namespace Nanowatt.Formats.Exports;

/// <summary>
/// A converter as a SystemVerilog real-number model, with a bench that holds it to the block's codes.
/// </summary>
internal static class VerilogExport
{
    private const int UsualConversions = 256;

    public static string Text(ExportJob job)
    {
        var die = new LoneBlock(job, job.Block.Parameters);
        int conversions = job.Options.Conversions ?? UsualConversions;
        if (conversions < 1)
        {
            throw new NanowattException("--conversions", "the bench needs one at least.");
        }

        if (job.Block.Type.Role != BlockRole.Converter)
        {
            throw die.Refusal("SystemVerilog model: it does not turn volts into codes. Name a converter with --block.");
        }

        die.WarnOfViolations();
        var model = die.Parameters is SarParameters sar
            ? SarModel.Of(die, sar, conversions)
            : TableModel.Of(die, conversions);

        // The prefix keeps any name clear of keywords and of a leading digit.
        string module =
            "nanowatt_"
            + string.Concat(job.Block.Name.Select(letter => char.IsAsciiLetterOrDigit(letter) ? letter : '_'));
        job.Metrics.Set("module", module).Set("bits", model.Bits).Set("conversions", conversions);
        job.Lines.Add(new("Module", Invariant($"{module}, with a bench of {conversions} conversions")));
        job.Lines.Add(new("Next", "run `iverilog -g2012 -o bench` on it, and `vvp bench`"));
        string slope = model.Slopes is null ? "" : "\n  input  real  slope,  // of vin, in V/s; 0.0 for a steady input";
        return Invariant(
            $$"""
            // Nanowatt: {{die.Title}}, die {{job.Options.Seed}}.
            // The rising edge of clk at which start is high takes the sample, unless a conversion is under way.
            // The code is ready LATENCY edges later, and done is then high for one cycle.
            `timescale 1ns / 1ps

            module {{module}} #(
              parameter bit NOISE = 0,  // 1 turns the noise on
              parameter int SEED = 1    // of the noise; the die stays the same
            ) (
              input  logic clk,
              input  logic rst_n,
              input  logic start,
              input  real  vin,    // in volts{{slope}}
              output logic busy,
              output logic done,
              output logic [{{model.Bits - 1}}:0] code  // offset binary
            );
              localparam int BITS = {{model.Bits}};
              localparam int LATENCY = {{model.Latency}};

              integer state = SEED;
              function automatic real noise(input real rms);
                return NOISE ? rms * $itor($dist_normal(state, 0, 1000000)) / 1.0e6 : 0.0;
              endfunction

            {{model.Body}}
            endmodule

            {{VerilogBench.Text(module, model)}}

            """
        );
    }
}
