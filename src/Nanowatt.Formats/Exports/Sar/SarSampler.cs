using Nanowatt.Blocks.Converters.Sar;
using Nanowatt.Circuits;
using Nanowatt.Formats.Spice;

namespace Nanowatt.Formats.Exports.Sar;

/// <summary>What drives the gates of the sampling switches, in the order that they must open.</summary>
internal static class SarSampler
{
    // What the bootstrap's own transistors load its input with, in its size.
    private const double BootstrapLoad = 3;

    public static void Define(Netlist netlist, SarDesign design)
    {
        var given = design.Parameters;
        var circuit = design.Switch;
        double load = given.Arrays * Load(circuit);
        if (design.TopSwitch is not { } top)
        {
            netlist.AddText("\n* The top plates track the inputs for the whole clock that samples.");
            netlist.AddText(".subckt sampler inp inn t0 gate0 gate1 gateb vdd");
            netlist.Invert("t0", "on", load);
            AddGates(netlist, circuit, ["inn", "inp"]);
            netlist.AddText(".ends");
            return;
        }

        netlist.AddText(
            """

            * The bottom plates track the input while `sample` is high. The top plates' switches open first, and then
            * the input's. `lift` then lets plates go to the reference, while `ease` draws the others gently to ground.
            .subckt sampler inp inn vcm sample t0 gatetop gate0 gate1 gateb lift ease drop vdd
            """
        );
        netlist.Inverters("sample", "ontop", Load(top), Math.Max(2, SarCells.Stages(Load(top))));
        AddBootstrap(netlist, top, "ontop", "vcm", "gatetop");
        netlist.Inverters("ontop", "on", load, Math.Max(2, SarCells.Stages(load)) + 2);
        AddGates(netlist, circuit, given.Arrays == 2 ? ["inp", "inn"] : ["inp"]);
        netlist.Inverters("on", "late", 1, 2);
        netlist.AddText("xopen sample late open vdd nor");

        int plates = given.Arrays * CapacitorDac.Sizes(given).Length;
        netlist.Inverters("open", "lift", plates, Math.Max(2, SarCells.Stages(plates)));
        netlist.Invert("t0", "drop", plates);
        netlist.AddText("xeaseb open drop easeb vdd nand");
        netlist.Invert("easeb", "ease", plates / 3.0);
        netlist.AddText(".ends");
    }

    public static void Place(Netlist netlist, SarParameters given) =>
        netlist.AddText(
            given.SamplesOnBottomPlates
                ? "xsampler inp inn vcm sample t0 gatetop gate0 gate1 gateb lift ease drop vswitches sampler"
                : "xsampler inp inn t0 gate0 gate1 gateb vswitches sampler"
        );

    private static double Load(SwitchCircuit circuit) =>
        circuit.Width + (circuit.Kind == SwitchKind.Bootstrapped ? BootstrapLoad * circuit.BootstrapSize : 0);

    private static void AddGates(Netlist netlist, SwitchCircuit circuit, string[] inputs)
    {
        if (circuit.Kind == SwitchKind.Complementary)
        {
            netlist.Inverters("on", "gateb", inputs.Length * circuit.Width, 1);
        }

        foreach (var (side, input) in inputs.Index())
        {
            if (circuit.Kind == SwitchKind.Bootstrapped)
            {
                AddBootstrap(netlist, circuit, "on", input, Invariant($"gate{side}"));
            }
            else
            {
                netlist.Add($"vwire{side} on gate{side} 0");
            }
        }
    }

    private static void AddBootstrap(Netlist netlist, SwitchCircuit circuit, string on, string input, string gate)
    {
        string size = SarCells.Size(circuit.BootstrapSize);
        netlist.Add($"x{gate} {on} {input} {gate} vdd bootstrap{size} boost={circuit.BoostCapacitance}");
    }
}
