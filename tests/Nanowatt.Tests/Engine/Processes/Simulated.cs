using System.Globalization;
using System.Text.RegularExpressions;
using Nanowatt.Processes;

namespace Nanowatt.Tests.Engine.Processes;

/// <summary>
/// An open process in ngspice at one point. It shares no deck and no method with the characterisation: a ring for
/// the chain, the second of two clocks for the first, diodes for the sweeps, and ngspice's own measurements.
/// </summary>
internal sealed partial class Simulated(string name, string corner, double supply, double celsius)
{
    private readonly string program = Needs.Program("ngspice");
    private readonly string models = Needs.Data($"pdk/{name}");

    private bool IsSky => name == "sky130";

    /// <summary>A ring of five: a stage's delay and the energy of its cycle.</summary>
    public (double Delay, double Energy) Ring(double roughDelay)
    {
        var stages = Enumerable.Range(0, 5).Select(i => Inverter($"r{i}", $"r{i}", $"r{(i + 1) % 5}"));
        var found = Run(
            Invariant($"{string.Concat(stages)}.ic v(r0)=0 v(r1)={supply} v(r2)=0 v(r3)={supply}"),
            Invariant(
                $"""
                tran {roughDelay / 5} {50 * roughDelay}
                meas tran first when v(r0)={supply / 2} fall=2
                meas tran second when v(r0)={supply / 2} fall=3
                meas tran charge integ i(vdd) from=$&first to=$&second
                """
            )
        );
        return ((found["second"] - found["first"]) / 10, -found["charge"] * supply / 5);
    }

    /// <summary>The StrongARM comparator with 10 mV at its input, in its second cycle.</summary>
    public (double Delay, double Energy) Comparator(double roughDelay, double edge)
    {
        double period = 5 * roughDelay;
        string Half(string own, string other) =>
            string.Concat(Enumerable.Range(0, 4).Select(i => N($"in{own}{i}", $"d{own} in{own} tail 0")))
            + N($"n{own}", $"q{own} q{other} d{own} 0")
            + P($"p{own}", $"q{own} q{other} vdd vdd")
            + P($"rq{own}", $"q{own} clk vdd vdd")
            + P($"rd{own}", $"d{own} clk vdd vdd")
            + Inverter($"o{own}", $"q{own}", $"out{own}");

        var found = Run(
            Invariant(
                $"""
                {N("t1", "tail clk 0 0")}{N("t2", "tail clk 0 0")}{Half("a", "b")}{Half("b", "a")}
                va ina 0 {(supply / 2) + 0.005}
                vb inb 0 {(supply / 2) - 0.005}
                vclk clk 0 pulse(0 {supply} {period / 10} {edge} {edge} {period / 2} {period})
                """
            ),
            Invariant(
                $"""
                option method=gear
                tran {period / 250} {2 * period}
                meas tran clocked when v(clk)={supply / 2} rise=2
                meas tran decided when v(outa)={supply / 2} rise=last
                meas tran charge integ i(vdd) from={period} to={2 * period}
                """
            )
        );
        return (found["decided"] - found["clocked"], -found["charge"] * supply);
    }

    /// <summary>
    /// An inverter's leakage, and the resistance of each switch passing a voltage this far from its rail.
    /// </summary>
    public (double Leakage, double Nmos, double Pmos) AtRest(double level)
    {
        var found = Run(
            Inverter("a", "0", "a")
                + Inverter("b", "vdd", "b")
                + N("sn", "nd vdd ns 0")
                + P("sp", "pd 0 ps top")
                + Invariant(
                    $"""
                    vtop top 0 {supply}
                    vns ns 0 {level}
                    vnd nd 0 {level} ac 1
                    vps ps 0 {supply - level}
                    vpd pd 0 {supply - level} ac 1
                    """
                ),
            """
            op
            let leakage = -i(vdd) / 2
            print leakage
            ac lin 1 1 1
            let rn = 1 / real(i(vns))
            let rp = 1 / real(i(vps))
            print rn rp
            """
        );
        return (found["leakage"], found["rn"], found["rp"]);
    }

    /// <summary>
    /// A unit device as a diode: its gm, and its gate's rms noise from 1 to 100 Hz and density higher up.
    /// </summary>
    public (double Gm, double BandNoise, double Density) Diode(
        Polarity polarity,
        ChannelLength channel,
        double current,
        double frequency
    )
    {
        bool isN = polarity == Polarity.N;
        string inner = IsSky ? $"msky130_fd_pr__{(isN ? 'n' : 'p')}fet_01v8" : "m0";
        var found = Run(
            Device(polarity, channel, "d", "d d 0 0") + Invariant($"ibias 0 d {(isN ? current : -current)} ac 1"),
            Invariant(
                $"""
                op
                let gm = @m.xd.{inner}[gm]
                print gm
                noise v(d) ibias dec 10 1 100
                let band = inoise_total
                print band
                noise v(d) ibias lin 2 {frequency} {1.01 * frequency}
                setplot previous
                let spot = inoise_spectrum[0]
                print spot
                """
            )
        );
        return (found["gm"], found["band"] / found["gm"], found["spot"] / found["gm"]);
    }

    [GeneratedRegex(@"^(\w+) *= *(\S+)", RegexOptions.Multiline)]
    private static partial Regex Printed();

    private string Inverter(string id, string input, string output) =>
        N($"n{id}", $"{output} {input} 0 0") + P($"p{id}", $"{output} {input} vdd vdd");

    private string N(string id, string nodes) => Device(Polarity.N, ChannelLength.Short, id, nodes);

    private string P(string id, string nodes) => Device(Polarity.P, ChannelLength.Short, id, nodes);

    private string Device(Polarity polarity, ChannelLength channel, string id, string nodes)
    {
        string device = (IsSky, polarity) switch
        {
            (true, Polarity.N) => "sky130_fd_pr__nfet_01v8 w=0.65 ad=0.1885 as=0.1885 pd=1.88 ps=1.88",
            (true, _) => "sky130_fd_pr__pfet_01v8 w=1 ad=0.29 as=0.29 pd=2.58 ps=2.58",
            (false, Polarity.N) => "nmos_3p3 w=0.7u ad=0.308p as=0.308p pd=2.28u ps=2.28u",
            _ => "pmos_3p3 w=1.4u ad=0.616p as=0.616p pd=3.68u ps=3.68u",
        };
        string[] lengths = IsSky ? ["0.15", "1"] : ["0.28u", "1.4u"];
        return $"x{id} {nodes} {device} l={lengths[(int)channel]}\n";
    }

    private string Cards() =>
        IsSky
            ? $"""
                .option scale=1u
                .include "{models}/lod.spice"
                .include "{models}/sky130_fd_pr__nfet_01v8__mismatch.corner.spice"
                .include "{models}/sky130_fd_pr__pfet_01v8__mismatch.corner.spice"
                .include "{models}/sky130_fd_pr__nfet_01v8__{corner}.pm3.spice"
                .include "{models}/sky130_fd_pr__pfet_01v8__{corner}.corner.spice"
                """
            : $"""
                .include "{models}/design.ngspice"
                .param sw_stat_global=0 sw_stat_mismatch=0
                .lib "{models}/sm141064.ngspice" {(corner == "tt" ? "typical" : corner)}
                """;

    private Dictionary<string, double> Run(string circuit, string commands)
    {
        using var scratch = new Scratch();
        scratch.Write(".spiceinit", "set ngbehavior=hsa\nset num_threads=1\n");
        scratch.Write(
            "check.cir",
            Invariant(
                $"""
                * check
                {Cards()}
                .option gmin=1e-16 abstol=1e-14 chgtol=1e-18
                .temp {celsius}
                vdd vdd 0 {supply}
                {circuit}
                .control
                {commands}
                quit
                .endc
                .end
                """
            )
        );
        return Printed()
            .Matches(Needs.Run(program, ["-b", "check.cir"], scratch.Folder))
            .ToDictionary(
                line => line.Groups[1].Value,
                line => double.Parse(line.Groups[2].Value, CultureInfo.InvariantCulture)
            );
    }
}
