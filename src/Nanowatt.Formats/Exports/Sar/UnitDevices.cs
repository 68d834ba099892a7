using System.Buffers;
using Nanowatt.Formats.Spice;
using Nanowatt.Processes;
using Nanowatt.Processes.Measured;

namespace Nanowatt.Formats.Exports.Sar;

/// <summary>
/// Loads the cards, and defines <c>nfet</c> and <c>pfet</c>: any number of the process's unit devices in parallel.
/// </summary>
internal sealed class UnitDevices
{
    // ngspice cuts a path at these, or acts on them, even within quotes.
    private static readonly SearchValues<char> Unsafe = SearchValues.Create("\"'`$;{}\\");

    // The open processes wrap a plain MOSFET in a subcircuit, and their models are called without it. gf180's wrapper
    // drops the multiplier. sky130's holds the models, which ngspice would read anew for each transistor, for a minute.
    private static readonly Dictionary<string, string> BareModels = new()
    {
        ["nmos_3p3"] = "nmos_3p3",
        ["pmos_3p3"] = "pmos_3p3",
        ["sky130_fd_pr__nfet_01v8"] = "xnfet:sky130_fd_pr__nfet_01v8__model",
        ["sky130_fd_pr__pfet_01v8"] = "xpfet:sky130_fd_pr__pfet_01v8__model",
    };

    private readonly Process process;
    private readonly ModelCards cards;
    private readonly string folder;

    public UnitDevices(ExportJob job)
    {
        process = job.Chain.Process;
        cards = process.Technology is MeasuredTechnology measured
            ? measured.Tables.Cards
            : throw new NanowattException(
                $"process {process.Name}",
                "it is an estimate by scaling laws, and has no model cards for a netlist. "
                    + "Choose --process sky130, gf180 or a file from `characterize`."
            );
        folder = Folder(job);
        if (!BareModels.ContainsKey(cards.Nmos) || !BareModels.ContainsKey(cards.Pmos))
        {
            PrepareOwnCards(job);
        }
    }

    public Netlist NewNetlist() => new(cards, process.Rules);

    public void Define(Netlist netlist)
    {
        netlist.AddText("").Load(process.Corner, folder).Add($".temp {process.Temperature}");
        netlist.AddText("\n* Unit devices of the least length. `size` is how many stand in parallel.");
        Define(netlist, "nfet", cards.Nmos, Polarity.N);
        Define(netlist, "pfet", cards.Pmos, Polarity.P);
    }

    private void Define(Netlist netlist, string name, string device, Polarity polarity)
    {
        double width = process.Rules.UnitWidthOf(polarity) / cards.Scale;
        double junction = cards.JunctionLength / cards.Scale;
        double area = width * junction;
        double edge = 2 * (width + junction);
        string channel = Netlist.Format($"w={width} l={process.Rules.ShortLength / cards.Scale}");
        string sizes = Netlist.Format($"{channel} ad={area} as={area} pd={edge} ps={edge}");
        string? bare = BareModels.GetValueOrDefault(device);
        if (bare?.Contains(':', StringComparison.Ordinal) == true)
        {
            netlist
                .AddText("* This device only loads the models that all share, and the empty bin declares their name.")
                .AddText($"x{name} 0 0 0 0 {device} {channel}")
                .AddText($".model {bare}.999 {name[0]}mos level=54 version=4.5 lmin=1 lmax=2 wmin=1 wmax=2");
        }

        // The body's resistors matter only at gigahertz, and would add three nodes to each device.
        string line = bare is null
            ? $"{cards.Element}1 d g s b {device} {sizes}"
            : $"m1 d g s b {bare} {sizes} nrd=0 nrs=0 rbodymod=0";
        netlist.AddText($".subckt {name} d g s b size=1\n{line} m={{size}}\n.ends");
    }

    private string Folder(ExportJob job)
    {
        string given = job.Options.Models is { Length: > 0 } models
            ? Path.GetFullPath(models)
            : throw new NanowattException(
                job.Path,
                $"a netlist includes the model cards of {process.Name}. Give their folder with --models."
            );
        foreach (string line in cards.Common.Concat(cards.Corners[process.Corner]))
        {
            if (CardLine.FileOf(line, given) is { } file && !File.Exists(file))
            {
                throw new NanowattException(
                    file,
                    $"there is no such file. Give --models the folder that holds the cards of {process.Name}."
                );
            }
        }

        // A .lib's path ends at a space too.
        bool cutAtSpaces = cards
            .Common.Concat(cards.Corners[process.Corner])
            .Any(line => line.StartsWith(".lib", StringComparison.OrdinalIgnoreCase));
        bool IsPlain(string path) =>
            !path.AsSpan().ContainsAny(Unsafe)
            && !path.Any(letter => char.IsControl(letter) || (cutAtSpaces && letter == ' '));

        string[] ways = [given, Path.GetRelativePath(Path.GetDirectoryName(Path.GetFullPath(job.Path))!, given)];
        return ways.Select(way => way.Replace(Path.DirectorySeparatorChar, '/')).FirstOrDefault(IsPlain)
            ?? throw new NanowattException(
                given,
                "ngspice cannot read cards from a path with such spaces or punctuation. "
                    + "Give --models a link to the folder that has a plain name."
            );
    }

    private void PrepareOwnCards(ExportJob job)
    {
        if (cards.Element == "x")
        {
            job.Warnings.Add($"the netlist sizes devices with m=. Check that {cards.Nmos} and {cards.Pmos} obey it.");
        }

        if (cards.Dialect.Length == 0)
        {
            return;
        }

        string setting = $"set ngbehavior={cards.Dialect}";
        string path = Path.Combine(Path.GetDirectoryName(job.Path) ?? "", ".spiceinit");
        if (!File.Exists(path))
        {
            job.Companions.Add((path, setting + "\n"));
        }
        else if (!File.ReadAllText(path).Contains(setting, StringComparison.OrdinalIgnoreCase))
        {
            job.Warnings.Add($"the cards need `{setting}`. Add it to {path}, which is left as it is.");
        }
    }
}
