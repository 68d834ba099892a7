using Nanowatt.Blocks.Converters.Sar;
using Nanowatt.Formats.Spice;

namespace Nanowatt.Formats.Exports.Sar;

/// <summary>
/// Supplies, clock and inputs, and the commands that measure. The run starts in the last clock of a conversion, and
/// ends on the first input again, so that the power is that of whole, repeating conversions.
/// </summary>
internal static class SarBench
{
    // ngspice skips an edge that is much shorter than this share of a pulse.
    private const double LeastEdge = 1e-5;

    // The plot of the transient analysis, in ngspice's control language.
    private const string Run = "{$run}";

    // Each supply pin, and the part of the power that it feeds.
    private static readonly (string Pin, string Part)[] Supplies =
    [
        ("vref", "dac"),
        ("vcomparator", "comparator"),
        ("vlogic", "logic"),
        ("vswitches", "switches"),
    ];

    public static void Add(Netlist netlist, SarPrediction model, string raw)
    {
        var design = model.Design;
        var given = design.Parameters;
        double period = design.ClockPeriod;
        double edge = Math.Clamp(design.Process.GateAt(given.Supply).Fo4Delay, LeastEdge * period, period / 20);
        netlist.Add(
            $"""

            * The bench
            .param supply={given.Supply} period={Exact(period)} edge={edge}
            xadc inp inn clk {SarControl.CodePins(given)} vref vcm vlogic vcomparator vswitches sar
            """
        );
        AddSupplies(netlist, design);
        AddClock(netlist, given);
        AddInputs(netlist, model);
        AddProbes(netlist, given);
        AddCommands(netlist, model, raw);
    }

    private static string Exact(double number) => Invariant($"{number:g15}");

    private static void AddSupplies(Netlist netlist, SarDesign design)
    {
        var given = design.Parameters;
        double middle = given.SamplesOnBottomPlates ? given.Supply / 2 : given.Reference / 2;
        netlist.AddText("* The reference is regulated down from the supply, so its charge counts at that voltage.");
        netlist.AddText("* Each meter holds the picocoulombs that its source has given.");
        foreach (var (pin, part) in Supplies)
        {
            netlist.AddText($"{pin} {pin} 0 {(pin == "vref" ? Exact(given.Reference) : "{supply}")}");
            netlist.AddText($"f{part} {part} 0 {pin} 1\nc{part} {part} 0 1p\n.ic v({part})=0");
        }

        netlist.AddText($"vcm vcm 0 {Exact(middle)}\nfcm dac 0 vcm {Netlist.Number(middle / given.Supply)}");
    }

    private static void AddClock(Netlist netlist, SarParameters given)
    {
        netlist.AddText("* Two inverters of the bench's own give the clock the edges of a gate.");
        netlist.AddText("vbench vbench 0 {supply}");
        netlist.AddText("vtick tick 0 pulse({supply} 0 {period/2} {edge} {edge} {period/2-edge} {period})");
        int pause = given.ClockCycles - given.Decisions - 1;
        if (pause > 0)
        {
            netlist
                .AddText("* It pauses while the input is sampled.")
                .Add($"vpause pause 0 pulse(0 {{supply}} {{1.25*period}} {{edge}} {{edge}}")
                .Add($"+ {{{pause}*period}} {{{given.ClockCycles}*period}})")
                .AddText("bpaused paused 0 v=max(v(tick),v(pause))");
        }

        netlist.AddText($"xclkb {(pause > 0 ? "paused" : "tick")} clkb vbench inv\nxclk clkb clk vbench inv size=2");
    }

    private static void AddInputs(Netlist netlist, SarPrediction model)
    {
        var given = model.Design.Parameters;
        double[] inputs = model.Inputs;
        string Time(int conversion, double clocks) =>
            Exact((((double)conversion * given.ClockCycles) + clocks) * model.Design.ClockPeriod);

        netlist.AddText("* The input, in the chain's volts. It moves to the next sample just before that is taken.");
        netlist.AddText("vinput input 0 pwl(");
        for (int i = 0; i < inputs.Length; i++)
        {
            string volts = Exact(inputs[i]);
            netlist.Add($"+ {Time(i, 0.875)} {volts} {Time(i + 1, 0.625)} {volts} ; code {(long)model.Codes[i]}");
        }

        netlist.AddText($"+ {Time(inputs.Length, 0.875)} {Exact(inputs[0])})");
        string swing = Invariant($"(v(input)-{Exact(given.Centre)})/{given.Arrays}");
        netlist.AddText($"binp inp 0 v={Exact(given.InputMiddle)}+{swing}");
        netlist.AddText($"binn inn 0 v={Exact(given.InputMiddle)}{(given.Arrays == 2 ? "-" + swing : "")}");
    }

    private static void AddProbes(Netlist netlist, SarParameters given)
    {
        string bits = string.Join(' ', Enumerable.Range(0, given.Decisions).Select(i => Invariant($"v(q{i})")));
        netlist.AddText($".save v(input) {bits} {string.Join(' ', Supplies.Select(supply => $"v({supply.Part})"))}");
        netlist
            .AddText(".save v(clk) v(xadc.top0) v(xadc.top1) v(xadc.higher) v(xadc.lower)")
            .AddText("* A copy of the latch's signal keeps the time steps short while it grows. Long ones can flip it.")
            .AddText("epace pace 0 xadc.xcomparator.latchp xadc.xcomparator.latchn 1\ncpace pace 0 0.3p");
    }

    private static void AddCommands(Netlist netlist, SarPrediction model, string raw)
    {
        var given = model.Design.Parameters;
        int count = model.Inputs.Length;
        double period = model.Design.ClockPeriod;
        double conversion = given.ClockCycles * period;

        // Just before the clock falls in the sampling phase, all is at rest and the last code is out.
        double first = (given.ClockCycles - given.Decisions + 0.49) * period;
        double end = first + (count * conversion);
        netlist.AddText(
            $"""

            * These run five times as fast as tight tolerances, and overstate the power by about 2 %.
            .option method=gear bypass=1 chgtol=1e-14 abstol=1e-11 vntol=1e-5 noinit
            .control
            set num_threads=1
            set numdgt=7
            tran {Netlist.Number(period / 4)} {Exact(end + (period / 200))}
            let reached = vecmax(time)
            if reached ge {Exact(end)}
            set run = $curplot
            setplot new
            set marks = $curplot
            let time = {Exact(first)} + vector({Invariant($"{count + 1}")}) * {Exact(conversion)}
            let input = interpolate({Run}.v(input))
            let word = 0 * time
            """
        );
        for (int i = 0; i < given.Decisions; i++)
        {
            string bit = Netlist.Format($"interpolate({Run}.v(q{i})) gt {given.Supply / 2}");
            netlist.AddText($"let word = word + {Exact(given.Weight(i))} * ({bit})");
        }

        if (given.Weights.Count > 0)
        {
            double levels = 1 << given.Bits;
            string scale = Exact(levels / (given.Weights.Sum() + given.Weights[^1]));
            netlist.AddText($"let word = floor((word + {Exact(given.Weights[^1] / 2)}) * {scale})");
        }

        foreach (var (_, part) in Supplies)
        {
            netlist.AddText($"let meter = interpolate({Run}.v({part}))");
            netlist.Add($"let {part}_w = (meter[{count}] - meter[0]) * {given.Supply * 1e-12 / (count * conversion)}");
        }

        string[] parts = Array.ConvertAll(Supplies, supply => supply.Part + "_w");
        netlist.Add(
            $$"""
            let power_w = {{string.Join(" + ", parts)}}
            print power_w {{string.Join(' ', parts)}}
            setplot new
            set curplotname = "Transient Analysis"
            set curplottitle = "One point for each conversion"
            let time = {$marks}.time[0,{{count - 1}}]
            let input = {$marks}.input[0,{{count - 1}}]
            let code = {$marks}.word[1,{{count}}]
            settype time time
            settype voltage input
            set nobreak
            print col input code
            write {{raw}} input code
            setplot $run
            write {{Path.ChangeExtension(raw, ".waves.raw")}}
            quit 0
            end
            echo Error: the simulation stopped before its end.
            quit 1
            .endc
            .end
            """
        );
    }
}
