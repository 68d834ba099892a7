using Nanowatt.Blocks.Converters.Sar;
using Nanowatt.Formats.Spice;

namespace Nanowatt.Formats.Exports.Sar;

/// <summary>
/// The circuit of <see cref="SarLogic"/>: the sequencer, and the latches of the decisions and the code.
/// </summary>
internal static class SarControl
{
    /// <summary>What the arrays take from it: for each decision, whether it has begun, and how it fell.</summary>
    public static string SteeringPins(SarParameters given) =>
        string.Join(' ', ((string[])["t", "tb", "d", "db"]).Select(name => SarCells.Bus(name, given.Decisions)));

    /// <summary>The decisions of the last conversion, the first and largest in q0.</summary>
    public static string CodePins(SarParameters given) => SarCells.Bus("q", given.Decisions);

    public static void Define(Netlist netlist, SarDesign design)
    {
        var given = design.Parameters;
        int count = given.Decisions;
        netlist.Add(
            $"""

            * A flip-flop of the sequencer. As the clock rises, t takes `before` and `run`; `next` has that earlier.
            .subckt stage before run ck ckb next t tb vdd
            xand before run in vdd nand
            xmaster in ckb ck master next vdd latch
            xslave next ck ckb slave tb vdd latch
            xt tb t vdd inv
            .ic v(master)=0
            .ends

            * Takes the comparator's output from one stage's turn until the next one's, and passes it on at `load`.
            .subckt bit decision begunb over load loadb d db q vdd
            xopen begunb over open vdd nor
            xshut open shut vdd inv
            xdecision decision open shut d db vdd latch
            xcode db load loadb qb q vdd latch
            .ic v(d)=0 v(qb)={given.Supply}
            .ends

            * The sequencer fills with ones, one for each decision, and then empties for a clock, to sample.
            * The array moves while the clock is high, and the comparator decides while it is low.
            .subckt control clk higher lower strobe sample {SteeringPins(given)} {CodePins(given)} vdd
            """
        );

        // Each latch puts one transistor of each kind on each phase.
        double phase = 2 * count;
        double second = Math.Max(1, phase / 4);
        netlist.Inverters("clk", "ck", phase + second, Math.Max(2, SarCells.Stages(phase + second)));
        netlist.Inverters("ck", "ckb", phase, 1);
        netlist.Invert(Invariant($"t{count - 1}"), "run", count);
        for (int i = 0; i < count; i++)
        {
            string before = i == 0 ? "vdd" : Invariant($"t{i - 1}");
            netlist.Add($"xstage{i} {before} run ck ckb next{i} t{i} tb{i} vdd stage");
        }

        netlist.AddText(
            """
            xstrobe ck tb0 strobe vdd nor
            * Two gates hold the decision while the comparator resets.
            xset higher held heldb vdd nor
            xreset lower heldb held vdd nor
            .ic v(held)=0
            * The first half of the clock that samples.
            xsample next0 t0 sample vdd nor
            """
        );
        netlist.Invert("heldb", "decision", count / 2.0);
        netlist.Invert("sample", "loadb", count);
        netlist.Invert("loadb", "load", count);
        for (int i = 0; i < count; i++)
        {
            string over = i == count - 1 ? "0" : Invariant($"t{i + 1}");
            netlist.Add($"xbit{i} decision tb{i} {over} load loadb d{i} db{i} q{i} vdd bit");
        }

        netlist.AddText(".ends");
    }
}
