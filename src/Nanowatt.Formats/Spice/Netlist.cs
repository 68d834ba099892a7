using System.Globalization;
using System.Text;
using Nanowatt.Processes;
using Nanowatt.Processes.Measured;

namespace Nanowatt.Formats.Spice;

/// <summary>A circuit in a measured process, written line by line.</summary>
internal sealed class Netlist(ModelCards cards, DesignRules rules)
{
    /// <summary>Tolerances for picoamperes and femtofarads. The default gmin alone leaks a picoampere a volt.</summary>
    public const string Tolerances = ".option gmin=1e-17 abstol=1e-14 chgtol=1e-17 reltol=1e-3";

    private readonly StringBuilder text = new();

    public ModelCards Cards => cards;

    /// <summary>A number as SPICE reads it.</summary>
    public static string Number(double number) => number.ToString("g6", CultureInfo.InvariantCulture);

    /// <summary>Adds a line, with its numbers in SPICE's form.</summary>
    public Netlist Add(FormattableString line) => AddText(Format(line));

    public Netlist AddText(string line)
    {
        text.Append(line).Append('\n');
        return this;
    }

    /// <summary>A line with its numbers in SPICE's form.</summary>
    public static string Format(FormattableString line) =>
        string.Format(
            CultureInfo.InvariantCulture,
            line.Format,
            Array.ConvertAll(line.GetArguments(), value => value is double number ? Number(number) : value)
        );

    /// <summary>Loads a corner's cards from a folder, and then any further lines of the same kind.</summary>
    public Netlist Load(string corner, string folder, params IEnumerable<string> further)
    {
        if (cards.Scale != 1)
        {
            Add($".option scale={cards.Scale}");
        }

        foreach (string line in cards.Common.Concat(cards.Corners[corner]).Concat(further))
        {
            AddText(CardLine.Resolve(line, folder));
        }

        return AddText(Tolerances);
    }

    /// <summary>
    /// Adds unit devices in parallel, each on its own line, since some cards ignore a multiplier. Being alike, they
    /// stay in one bin of the model.
    /// </summary>
    /// <param name="name">Without the element's letter.</param>
    /// <param name="polarity">The device.</param>
    /// <param name="nodes">Drain, gate, source and body.</param>
    /// <param name="units">How many.</param>
    /// <param name="channel">Their length.</param>
    public Netlist Transistor(
        string name,
        Polarity polarity,
        string nodes,
        int units = 1,
        ChannelLength channel = ChannelLength.Short
    )
    {
        string model = polarity == Polarity.N ? cards.Nmos : cards.Pmos;
        double width = rules.UnitWidthOf(polarity) / cards.Scale;
        double length = rules.LengthOf(channel) / cards.Scale;
        double junction = cards.JunctionLength / cards.Scale;
        double area = width * junction;
        double perimeter = 2 * (width + junction);
        string sizes = Format($"w={width} l={length} ad={area} as={area} pd={perimeter} ps={perimeter}");
        for (int unit = 1; unit <= units; unit++)
        {
            string suffix = units == 1 ? "" : Invariant($"_{unit}");
            Add($"{cards.Element}{name}{suffix} {nodes} {model} {sizes}");
        }

        return this;
    }

    public override string ToString() => text.ToString();
}
