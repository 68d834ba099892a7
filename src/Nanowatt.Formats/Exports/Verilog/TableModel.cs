using Nanowatt.Blocks.Converters.Measured;
using Nanowatt.Signals;
using static Nanowatt.Formats.Exports.Verilog.ConverterModel;

namespace Nanowatt.Formats.Exports.Verilog;

/// <summary>A clocked converter with no memory, as the table of its transition levels.</summary>
internal static class TableModel
{
    private const int MostBits = 16;
    private const int MostSamples = 1 << 23;

    public static ConverterModel Of(LoneBlock die, int conversions)
    {
        var scale = ScaleOf(die);
        var table = new TransitionTable(die, scale);
        double noise = table.Noise;
        if (die.Parameters is MeasuredParameters { Noise: > 0 } measured)
        {
            die = die with { Parameters = measured with { Noise = 0 } };
            table = new TransitionTable(die, scale);
        }

        // Where noise cannot be turned off, the block's code is its median, which is sure only inside a code.
        var setup = die.Parameters.Bench!;
        double[] volts = new double[conversions];
        for (int n = 0; n < conversions; n++)
        {
            double sine = setup.Centre + (1.02 * setup.FullScale * Math.Sin(1 + (n * Turn)));
            volts[n] = table.Noise > 0 ? table.MiddleNear(sine) : sine;
        }

        double spread = table.Noise / scale.Lsb;
        int repeats = spread > 0 ? (int)Math.Min(31 + (1200 * spread * spread), MostSamples / conversions) | 1 : 1;
        double[] all = die.Convert([.. volts.SelectMany(level => Enumerable.Repeat(level, repeats))]);
        double[] codes = [.. all.Chunk(repeats).Select(same => same.Order().ElementAt(repeats / 2))];
        int wrong = volts.Where((level, n) => table.CodeOf(level) != codes[n]).Count();
        if (wrong > 0)
        {
            throw die.Refusal(
                Invariant($"SystemVerilog model for this die: a table of levels misses {wrong} of its {conversions} ")
                    + "codes, for it has memory, is not monotonic or is too noisy. Write a .md specification."
            );
        }

        if (spread > 0)
        {
            die.Job.Warnings.Add(
                $"the levels were found through {Quantity.Format(table.Noise, "V")} rms of noise, so the model gives "
                    + "the block's median code."
            );
        }

        return new ConverterModel(scale.Bits, Latency: 1, Body(table.Levels, noise), volts, Slopes: null, codes);
    }

    private static CodeScale ScaleOf(LoneBlock die)
    {
        NanowattException Refusal(string reason) =>
            die.Refusal($"SystemVerilog model: {reason}. Name another with --block, or write a .md specification.");

        if (die.Parameters.Bench is not { } setup)
        {
            throw Refusal("it does not turn volts into codes");
        }

        var output = die.Start(1).InfoOf(die.Job.Block.Name);
        bool isStatic = setup is { HitsPerCode: not 0, ProcedureOnly: false, Modulate: null };
        if (!isStatic || output.Timing != Timing.Uniform || output.Rate != setup.Rate || output.Codes is null)
        {
            throw Refusal("it does not give one code for each sample of a voltage, from that sample alone");
        }

        return output.Codes.Bits <= MostBits
            ? output.Codes
            : throw Refusal(Invariant($"a table of levels holds {MostBits} bits at most"));
    }

    private static string Body(double[] levels, double noise) =>
        $"""
              localparam real INPUT_NOISE = {Real(noise)};  // volts rms

              // The volts from which this die gives each code.
              real level[2**BITS];
              initial begin
            {Lines(levels.Length, i => $"level[{i + 1}] = {Real(levels[i])};")}
              end

              function automatic logic [BITS-1:0] look_up(input real volts);
                int found;
                found = 0;
                for (int step = 2**(BITS - 1); step > 0; step = step / 2)
                  if (volts >= level[found + step]) found = found + step;
                return found[BITS-1:0];
              endfunction

              real held;
              always @(posedge clk or negedge rst_n) begin
                done <= 0;
                if (!rst_n) begin
                  busy <= 0;
                  code <= 0;
                end else if (busy) begin
                  code <= look_up(held);
                  busy <= 0;
                  done <= 1;
                end else if (start) begin
                  held <= vin + noise(INPUT_NOISE);
                  busy <= 1;
                end
              end
            """;
}
