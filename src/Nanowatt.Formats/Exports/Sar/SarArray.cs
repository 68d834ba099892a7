using Nanowatt.Blocks.Converters.Sar;
using Nanowatt.Circuits;
using Nanowatt.Formats.Spice;

namespace Nanowatt.Formats.Exports.Sar;

/// <summary>
/// One die's capacitors, with the switches under their bottom plates and the gates that steer them. A decision of 1
/// raises the first array's top plate, and the second array mirrors the first.
/// </summary>
internal sealed class SarArray(Netlist netlist, SarDesign design, CapacitorDac dac)
{
    // The path that eases plates to ground is this many times weaker than the one that lifts the others.
    private const double Ease = 16;

    private readonly SarParameters given = design.Parameters;
    private readonly double[] nominal = CapacitorDac.Sizes(design.Parameters);

    private bool IsMerged => !given.SamplesOnBottomPlates;

    // The capacitors from this one on lie behind the bridge.
    private int Upper => nominal.Length - given.BridgeBits;

    public static void Define(Netlist netlist, SarDesign design, CapacitorDac dac)
    {
        var arrays = new SarArray(netlist, design, dac);
        arrays.DefineArray(0);
        if (design.Parameters.Arrays == 2)
        {
            arrays.DefineArray(1);
        }
        else
        {
            arrays.DefineReplica();
        }
    }

    public static void Place(Netlist netlist, SarParameters given)
    {
        // A top plate that samples takes the input that its moves work against.
        string[] inputs = given.SamplesOnBottomPlates ? ["inp", "inn"] : ["inn", "inp"];
        for (int side = 0; side < given.Arrays; side++)
        {
            netlist.Add($"xarray{side} {inputs[side]} top{side} gate{side} {Pins(given)} vswitches array{side}");
        }

        if (given.Arrays == 1)
        {
            netlist.AddText("xreplica top1 gatetop vref vcm vswitches replica");
        }
    }

    private static string Pins(SarParameters given)
    {
        string phases = given.SamplesOnBottomPlates ? "gateb gatetop lift ease drop" : "gateb";
        return $"{phases} {SarControl.SteeringPins(given)} vref vcm";
    }

    private void DefineArray(int side)
    {
        netlist.Add($"\n.subckt array{side} in top gate {Pins(given)} vdd");
        if (IsMerged)
        {
            AddSwitch("sample", "top", "in", design.Switch.Kind, design.Switch.Units, "gate", "gateb");
        }
        else
        {
            AddSwitch("top", "top", "vcm", SwitchKind.Nmos, design.TopSwitch!.Units / 2, "gatetop");
            netlist
                .AddText("* Plates thrown to ground at once would take the top plate below it, and lose charge.")
                .Add($"rease eased 0 {EaseResistance()}");
        }

        double[] sizes = dac.SizesOf(side);
        for (int i = 0; i < sizes.Length; i++)
        {
            netlist.Add($"* Capacitor {i}, of {nominal[i]} units");
            AddCapacitor(i, i < Upper ? "top" : "lower", sizes[i]);
            if (IsMerged)
            {
                SteerMerged(side, i);
            }
            else
            {
                Steer(side, i, High(side, i), dac.StartsHigh(side, i));
            }
        }

        if (given.BridgeBits > 0)
        {
            AddBridge(side, sizes);
        }

        netlist.AddText(".ends");
    }

    // Only the upper array samples, so that the lower one's top plate stays between the rails.
    private void AddBridge(int side, double[] sizes)
    {
        double unit = design.Capacitors.Unit;
        netlist
            .AddText("* The bridge, and a capacitor that samples in the lower array's stead")
            .Add($"cbridge top lower {dac.BridgeOf(side) * unit}")
            .Add($"cparasitic lower 0 {given.BridgeParasitic}")
            .AddText("xlower lower gatetop 0 0 nfet\n.ic v(lower)=0");
        AddCapacitor(sizes.Length, "top", Math.Max(0, dac.FullScale(side) - sizes[..Upper].Sum()));
        Steer(side, sizes.Length, side == 0 ? "0" : "vdd", startsHigh: side == 1);
    }

    private void AddCapacitor(int i, string top, double units)
    {
        double farads = units * design.Capacitors.Unit;
        netlist.Add($"c{i} {top} plate{i} {farads}");
        if (given.PlateParasitic > 0)
        {
            netlist.Add($"cplate{i} plate{i} 0 {given.PlateParasitic * farads}");
        }
    }

    /// <summary>Adds the gate that tells whether a plate belongs at the reference, and returns its node.</summary>
    private string High(int side, int i)
    {
        int last = given.Decisions - 1;
        bool split = given.Switching == Switching.Split;
        int decision = split ? i / 2 : i;
        if (decision > last || (split && decision == last))
        {
            return dac.StartsHigh(side, i) ? "vdd" : "0";
        }

        if (decision == last)
        {
            return Invariant($"{(side == 0 ? "t" : "tb")}{last}");
        }

        string high = Invariant($"{(side == 0 ? "high" : "low")}{i}");
        int after = decision + 1;
        if (dac.StartsHigh(0, i))
        {
            netlist.Add($"x{high} t{after} db{decision} {high} vdd nand");
        }
        else if (split)
        {
            netlist.Add($"x{high} tb{after} db{decision} {high} vdd nor");
        }
        else
        {
            netlist.Add($"x{high} t{after} db{decision} tb{decision} {high} vdd aoi");
        }

        return side == 0 ? high : netlist.Invert(high, Invariant($"high{i}"), 2);
    }

    private void Steer(int side, int i, string high, bool startsHigh)
    {
        string plate = Invariant($"plate{i}");
        if (i >= Upper && i < nominal.Length)
        {
            // The second array's lower plates rest at ground while it samples.
            netlist.Add($"xpull{i} {high} {(side == 0 ? "vdd" : "t0")} pull{i} vdd nand");
            AddRails(i, Invariant($"pull{i}"), Invariant($"pull{i}"));
            return;
        }

        // Each has a unit device, and a share of the rest of the width.
        double share = i < Upper ? nominal[i] / nominal[..Upper].Sum() : 0;
        double units = 1 + (share * Math.Max(0, design.Switch.Units - Upper));
        AddSwitch(Invariant($"sample{i}"), plate, "in", design.Switch.Kind, units, "gate", "gateb");
        if (!startsHigh)
        {
            netlist.AddText($"xease{plate} {plate} ease eased 0 nfet");
        }

        AddDriver(i, high, "lift", "drop");
    }

    private void SteerMerged(int side, int i)
    {
        string plate = Invariant($"plate{i}");
        var middle = design.Drivers.Rails[2].Switches[i];
        if (i == nominal.Length - 1)
        {
            netlist.AddText($"vrest {plate} vcm 0");
            return;
        }

        int after = i + 1;
        AddDriver(i, Invariant($"{(side == 0 ? "d" : "db")}{i}"), Invariant($"t{after}"), Invariant($"tb{after}"));
        string n = netlist.Buffer(Invariant($"tb{after}"), Invariant($"rest{i}"), middle.Width);
        string p = netlist.Buffer(Invariant($"t{after}"), Invariant($"restb{i}"), middle.Width);
        AddSwitch(Invariant($"middle{i}"), plate, "vcm", middle.Kind, middle.Units, n, p);
    }

    // The plate goes to the reference if `up` lets it, and to ground if `downb` does.
    private void AddDriver(int i, string high, string up, string downb)
    {
        netlist.Add($"xup{i} {high} {up} upb{i} vdd nand").Add($"xdown{i} {high} {downb} down{i} vdd nor");
        AddRails(i, Invariant($"upb{i}"), Invariant($"down{i}"));
    }

    // Both gates come through as many inverters, so that one switch opens as the other closes.
    private void AddRails(int i, string upb, string down)
    {
        var (ground, reference) = Rails(i);
        int stages = SarCells.Stages(Math.Max(ground.Width, reference.Width));
        double share = reference.Kind == SwitchKind.Complementary ? 0.75 : 1;
        string p = netlist.Inverters(upb, Invariant($"refb{i}"), share * reference.Width, stages);
        string n = netlist.Inverters(down, Invariant($"ground{i}"), ground.Width, stages);
        string up = share < 1 ? netlist.Inverters(p, Invariant($"ref{i}"), reference.Width / 2, 1) : "";
        string plate = Invariant($"plate{i}");
        AddSwitch(Invariant($"toref{i}"), plate, "vref", reference.Kind, reference.Units, up, p);
        AddSwitch(Invariant($"toground{i}"), plate, "0", SwitchKind.Nmos, ground.Units, n);
    }

    private (SwitchCircuit Ground, SwitchCircuit Reference) Rails(int i)
    {
        var rails = design.Drivers.Rails;
        int known = Math.Min(i, nominal.Length - 1);
        return (rails[0].Switches[known], rails[1].Switches[known]);
    }

    private void AddSwitch(string name, string a, string b, SwitchKind kind, double units, string n, string p = "")
    {
        if (kind != SwitchKind.Pmos)
        {
            netlist.AddText($"x{name}n {a} {n} {b} 0 nfet{SarCells.Size(units)}");
        }

        if (kind is SwitchKind.Pmos or SwitchKind.Complementary)
        {
            netlist.AddText($"x{name}p {a} {p} {b} vdd pfet{SarCells.Size(units)}");
        }
    }

    // The plates take a quarter of the array's capacitance through it, and have half a clock.
    private double EaseResistance()
    {
        double inTime = design.ClockPeriod / 2 / design.Capacitors.Array;
        return Math.Min(inTime, Ease * design.Drivers.SlowResistance);
    }

    private void DefineReplica()
    {
        netlist.AddText(
            """

            * The comparator's other input samples the common mode on a like capacitor, through like switches. What the
            * switch injects and the comparator kicks back is then common to both. It stands for an offset trim.
            .subckt replica top gatetop vref vcm vdd
            """
        );
        AddSwitch("top", "top", "vcm", SwitchKind.Nmos, design.TopSwitch!.Units / 2, "gatetop");
        foreach (var (rail, name) in design.Drivers.Rails.Zip(["0", "vref"]))
        {
            string plate = name == "0" ? "low" : "high";
            netlist.Add($"c{plate} top {plate} {design.Capacitors.Array / 2}");
            AddSwitch(plate, plate, name, rail.Switches[0].Kind, rail.Switches.Sum(one => one.Units) / 2, "vdd", "0");
        }

        netlist.AddText(".ends");
    }
}
