using Nanowatt.Blocks.Converters.Sar;
using Nanowatt.Formats.Spice;

namespace Nanowatt.Formats.Exports.Sar;

/// <summary>The cells that every SAR is built from, and chains of inverters for any load.</summary>
internal static class SarCells
{
    public const string Text = """

        .subckt inv in out vdd size=1
        xp out in vdd vdd pfet size={size}
        xn out in 0 0 nfet size={size}
        .ends

        .subckt nand a b out vdd
        xpa out a vdd vdd pfet
        xpb out b vdd vdd pfet
        xna out a stack 0 nfet
        xnb stack b 0 0 nfet
        .ends

        .subckt nor a b out vdd
        xpb stack b vdd vdd pfet
        xpa out a stack vdd pfet
        xna out a 0 0 nfet
        xnb out b 0 0 nfet
        .ends

        * out = not (a and b or c)
        .subckt aoi a b c out vdd
        xpa stack a vdd vdd pfet
        xpb stack b vdd vdd pfet
        xpc out c stack vdd pfet
        xna out a foot 0 nfet
        xnb foot b 0 0 nfet
        xnc out c 0 0 nfet
        .ends

        * q follows d while `open` is high, and is held while `shut` is.
        .subckt latch d open shut q qb vdd
        xpassn d open q 0 nfet
        xpassp d shut q vdd pfet
        xout q qb vdd inv
        xkeepp head qb vdd vdd pfet
        xholdp q open head vdd pfet
        xholdn q shut foot 0 nfet
        xkeepn foot qb 0 0 nfet
        .ends

        * The StrongARM comparator. Both outputs are low while the clock is; then that of the higher input rises.
        .subckt strongarm inp inn clk outp outn vdd size=1
        xtail tail clk 0 0 nfet size={2*size}
        xpairp drainp inp tail 0 nfet size={4*size}
        xpairn drainn inn tail 0 nfet size={4*size}
        xdownp latchp latchn drainp 0 nfet size={size}
        xdownn latchn latchp drainn 0 nfet size={size}
        xupp latchp latchn vdd vdd pfet size={size}
        xupn latchn latchp vdd vdd pfet size={size}
        xresetdrainp drainp clk vdd vdd pfet size={size}
        xresetdrainn drainn clk vdd vdd pfet size={size}
        xresetlatchp latchp clk vdd vdd pfet size={size}
        xresetlatchn latchn clk vdd vdd pfet size={size}
        xoutp latchp outp vdd inv size={size}
        xoutn latchn outn vdd inv size={size}
        .ends

        * While `on` is low the capacitor charges to the supply. Then it stands on the input, and lifts the gate.
        .subckt bootstrap on in gate vdd size=1 boost=50f
        xoff on off vdd inv size={size}
        cboost high low {boost}
        xchargehigh high pump vdd 0 nfet size={size}
        * An NMOS under a doubled clock charges it, since a PMOS would leak the boost away at low rates.
        cpump pump off {boost/4}
        cprime prime on {boost/4}
        xpump pump prime vdd 0 nfet size={size}
        xprime prime pump vdd 0 nfet size={size}
        .ic v(high)={supply} v(pump)={1.8*supply}
        xchargelow low off 0 0 nfet size={size}
        xlift gate start high high pfet size={size}
        xstop start on vdd vdd pfet size={size}
        xstart start on low 0 nfet size={size}
        xkeep start gate low 0 nfet size={size}
        xride low gate in 0 nfet size={size}
        xdrop gate vdd on 0 nfet size={size}
        .ends
        """;

    // What a gate drives, over its own size.
    private const double FanOut = 4;

    /// <summary>The fewest inverters, an even or an odd number, with which a unit gate drives a load.</summary>
    public static int Stages(double load, bool inverts = false)
    {
        int stages = inverts ? 1 : 0;
        while (load > DacDrivers.Unbuffered * Math.Pow(FanOut, stages))
        {
            stages += 2;
        }

        return stages;
    }

    /// <summary>Buffers a node for a load in unit inverters, if it needs that. Returns the node to use.</summary>
    public static string Buffer(this Netlist netlist, string from, string to, double load, string supply = "vdd") =>
        netlist.Inverters(from, to, load, Stages(load), supply);

    /// <summary>Drives a load with the inverse of a node.</summary>
    public static string Invert(this Netlist netlist, string from, string to, double load) =>
        netlist.Inverters(from, to, load, Stages(load, inverts: true));

    /// <summary>A chain of inverters that grow towards their load. Returns its last node.</summary>
    public static string Inverters(
        this Netlist netlist,
        string from,
        string to,
        double load,
        int stages,
        string supply = "vdd"
    )
    {
        for (int left = stages; left > 0; left--)
        {
            string next = left == 1 ? to : Invariant($"{to}_{stages - left + 1}");
            double size = Math.Round(load / Math.Pow(FanOut, left), 2);
            netlist.Add($"x{next} {from} {next} {supply} inv{Size(size)}");
            from = next;
        }

        return from;
    }

    /// <summary>The parameter of a device or an inverter that is larger than a unit.</summary>
    public static string Size(double units) => units > 1 ? Netlist.Format($" size={Math.Round(units, 2)}") : "";

    /// <summary>Names that count from 0, as "d0 d1 d2".</summary>
    public static string Bus(string name, int count) =>
        string.Join(' ', Enumerable.Range(0, count).Select(i => Invariant($"{name}{i}")));
}
