using Nanowatt.Blocks.FrontEnds.AcCoupled;
using Nanowatt.Formats.Spice;
using Nanowatt.Processes;
using Nanowatt.Processes.Measured;
using Nanowatt.Signals;

namespace Nanowatt.Formats.Exports.Amplifiers;

/// <summary>Draws an <see cref="AcCircuit"/> in its process's transistors.</summary>
internal static class TransistorAmplifier
{
    private const int MostLines = 20_000;

    public static AmplifierCircuit Of(AcCircuit circuit, ExportJob job)
    {
        var process = job.Chain.Process;
        var netlist = LoadCards(job);
        var amplifier = circuit.Amplifier;
        var ota = circuit.Ota;
        if (amplifier.Supply > process.Rules.HighestSupply)
        {
            job.Warnings.Add(
                $"the cards' transistors are rated for {Quantity.Format(process.Rules.HighestSupply, "V")}, and the "
                    + $"supply is {Quantity.Format(amplifier.Supply, "V")}. Lower it, or redraw with thick-oxide ones."
            );
        }

        Define(netlist, "tail", ota.Tail, job);
        Define(netlist, "pair", ota.Pair, job);
        Define(netlist, "load", ota.Load, job);
        netlist.Add(
            $"""

            * The OTA: a PMOS pair, with its wells on its sources, on an NMOS mirror.
            .subckt ota plus minus out bias vdd vss
            xdiode bias bias vdd vdd tail_device
            xtail tail bias vdd vdd tail_device
            xplus mirror plus tail tail pair_device
            xminus out minus tail tail pair_device
            xmirror mirror mirror vss vss load_device
            xload out mirror vss vss load_device
            .ends

            * The bias, the reference, the capacitors and the pseudo-resistor are ideal.
            .subckt amplifier in out vdd vss
            ibias bias vss {amplifier.BiasCurrent / 2}
            vreference reference vss {circuit.Reference}
            c1 in minus {amplifier.InputCapacitance}
            c2 minus out {amplifier.FeedbackCapacitance}
            req minus out {amplifier.FeedbackResistance}
            cl out vss {amplifier.LoadCapacitance}
            xota reference minus out bias vdd vss ota
            """
        );
        if (circuit.AddedConductance > 0)
        {
            netlist
                .AddText("* This conductance lowers the OTA's gain to open_loop_gain.")
                .Add($"gload out reference out reference {circuit.AddedConductance}");
        }

        netlist.Add(
            $"""
            .ends
            .nodeset v(out)={circuit.Reference} v(xamp.minus)={circuit.Reference}
            .nodeset v(xamp.bias)={amplifier.Supply - ota.Tail.GateVoltage} v(xamp.xota.mirror)={ota.Load.GateVoltage}
            .nodeset v(xamp.xota.tail)={circuit.Reference + ota.Pair.GateVoltage}
            """
        );
        return new AmplifierCircuit(
            netlist.ToString(),
            amplifier.Supply,
            circuit.Power,
            (circuit.LowCorner, Math.Max(circuit.LowCorner, circuit.HighCorner)),
            circuit.GainAt,
            circuit.NoiseAt
        );
    }

    private static Netlist LoadCards(ExportJob job)
    {
        var process = job.Chain.Process;
        if (process.Technology is not MeasuredTechnology { Tables.Cards: var cards })
        {
            throw new NanowattException(
                $"process {process.Name}",
                "it is an estimate, with no model cards for a netlist. "
                    + "Give --process sky130, gf180 or a file from `nanowatt characterize`."
            );
        }

        string folder = job.Options.Models is { Length: > 0 } models
            ? Path.GetFullPath(models)
            : throw new NanowattException($"name the folder of {process.Name}'s model cards with --models.");
        var files = cards.Common.Concat(cards.Corners[process.Corner]).Select(line => CardLine.FileOf(line, folder));
        if (files.FirstOrDefault(file => file is not null && !File.Exists(file)) is { } missing)
        {
            throw new NanowattException(missing, $"it does not exist. Give --models the cards of {process.Name}.");
        }

        static bool IsPlain(string path) => !path.Any(char.IsControl) && !path.AsSpan().ContainsAny(" \"'$;");
        string[] ways = [folder, Path.GetRelativePath(Path.GetDirectoryName(Path.GetFullPath(job.Path))!, folder)];
        string way = ways.FirstOrDefault(IsPlain)
            ?? throw new NanowattException(
                folder,
                "ngspice cannot read cards from a path with a space, a quote, $ or ;. Give --models a link to it."
            );
        return new Netlist(cards, process.Rules).AddText("").Load(process.Corner, way);
    }

    // Unit fingers stay in the bin of the cards that the process's tables were measured in.
    private static void Define(Netlist netlist, string name, Transistor device, ExportJob job)
    {
        var cards = netlist.Cards;
        double unit = device.Process.Rules.UnitWidthOf(device.Polarity);
        double fingers = Math.Round(device.Width / unit);
        double efficiency = Math.Round(device.Gm / device.Current, 1);
        netlist.Add(
            $"""

            * {fingers} x {unit * 1e6} um / {device.Length * 1e6} um, at a gm/ID of {efficiency} /V
            .subckt {name}_device d g s b
            """
        );

        // Some cards ignore a multiplier. Those of sky130 heed it, and are slow to load without one.
        if (cards.Element == "m" || cards.Nmos.StartsWith("sky130_fd_pr__", StringComparison.Ordinal))
        {
            string finger = new Netlist(cards, device.Process.Rules)
                .Transistor("finger", device.Polarity, "d g s b", channel: device.Channel)
                .ToString();
            netlist.Add($"{finger.TrimEnd()} m={fingers}");
        }
        else if (fingers <= MostLines)
        {
            DrawFingers(netlist, name, device, (int)fingers);
        }
        else
        {
            throw new NanowattException(
                $"block '{job.Block.Name}'",
                Invariant($"its {name} has {fingers:N0} fingers, too many to simulate. Lower bias_current.")
            );
        }

        netlist.AddText(".ends");
    }

    // In rows of ten, a hundred and so on, which keeps a wide device to a few lines.
    private static void DrawFingers(Netlist netlist, string name, Transistor device, int fingers)
    {
        void Row(int size, int count)
        {
            if (size == 1)
            {
                netlist.Transistor("finger", device.Polarity, "d g s b", count, device.Channel);
            }

            for (int row = 1; row <= count && size > 1; row++)
            {
                netlist.Add($"xrow{size}_{row} d g s b {name}_row{size}");
            }
        }

        for (int size = 1; size <= fingers; size *= 10)
        {
            if (size > 1)
            {
                netlist.Add($".subckt {name}_row{size} d g s b");
                Row(size / 10, 10);
                netlist.AddText(".ends");
            }

            Row(size, fingers / size % 10);
        }
    }
}
