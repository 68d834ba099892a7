using Nanowatt.Formats.Chains;
using Nanowatt.Processes;
using Nanowatt.Processes.Measured;

namespace Nanowatt.Formats.Processes;

/// <summary>Turns the text of a description into a process whose tables are still to be measured.</summary>
internal static class DescriptionReader
{
    private const double Micro = 1e-6;
    private const double Femto = 1e-15;

    private static readonly string[] Tables = ["cards", "corners", "supply", "sizes", "matching", "capacitor"];
    private static readonly double[] Temperatures = [-40, 27, 75, 125];

    /// <summary>The process, and the lines that turn its mismatch on if its matching is to be measured.</summary>
    public static (ProcessTables Plan, string[] Mismatch) Read(string text, string file)
    {
        var sections = TomlSection.Parse(text, file);
        CheckNames(sections);
        TomlSection Section(string name) =>
            sections.Find(section => section.Name == name)
            ?? throw new NanowattException(file, $"[{name}] is missing. Add it, as the built-in descriptions do.");

        var top = new DescriptionTable(sections[0], "name", "credit", "temperatures_c");
        var supply = new DescriptionTable(Section("supply"), "nominal_v", "highest_v", "highest_analog_v", "points_v");
        var sizes = new DescriptionTable(
            Section("sizes"),
            "short_length_um",
            "long_length_um",
            "least_width_um",
            "unit_width_n_um",
            "unit_width_p_um",
            "junction_length_um",
            "gate_area_um2"
        );
        var matching = new DescriptionTable(Section("matching"), "lines", "n_mv_um", "p_mv_um");
        string[] mismatch = matching.Lines("lines");
        if (mismatch.Length > 0 && (matching.Has("n_mv_um") || matching.Has("p_mv_um")))
        {
            throw new NanowattException(matching.Place, "it has both lines and figures. Keep one or the other.");
        }

        var rules = ReadRules(supply, sizes, mismatch.Length > 0 ? null : matching, Section("capacitor"));
        var plan = new ProcessTables(
            top.Text("name", ModelCards.CheckName),
            top.Has("credit") ? top.Text("credit", credit => credit) : "",
            rules,
            ReadCards(Section("cards"), Section("corners"), sizes),
            ReadAxes(top, supply, rules),
            new Dictionary<string, Dictionary<string, double[][]>>()
        );
        return (plan, mismatch);
    }

    private static void CheckNames(List<TomlSection> sections)
    {
        HashSet<string> seen = [];
        foreach (var section in sections.Skip(1))
        {
            if (!Tables.Contains(section.Name))
            {
                throw new NanowattException(
                    section.Place,
                    $"there is no table [{section.Name}]. {Spelling.Suggest(section.Name, Tables)}"
                );
            }

            if (!seen.Add(section.Name))
            {
                throw new NanowattException(section.Place, $"[{section.Name}] appears twice. Keep one.");
            }
        }
    }

    private static DesignRules ReadRules(
        DescriptionTable supply,
        DescriptionTable sizes,
        DescriptionTable? matching,
        TomlSection capacitors
    )
    {
        var capacitor = new DescriptionTable(capacitors, "density_ff_per_um2", "matching_percent_um", "least_ff");
        double nominal = supply.Number("nominal_v", 0.3, 50);
        double highest = supply.Has("highest_v") ? supply.Number("highest_v", nominal, 60) : 1.1 * nominal;
        double shortLength = sizes.Number("short_length_um", 0.005, 100);
        double leastWidth = sizes.Number("least_width_um", 0.005, 100);
        double density = capacitor.Number("density_ff_per_um2", 0.01, 100);
        double Pelgrom(string key) => (matching?.Number(key, 0.1, 100) ?? 0) * 1e-3 * Micro;

        return new DesignRules
        {
            Supply = nominal,
            HighestSupply = highest,
            HighestAnalogSupply = supply.Has("highest_analog_v")
                ? supply.Number("highest_analog_v", highest, 100)
                : highest,
            ShortLength = shortLength * Micro,
            LongLength = sizes.Number("long_length_um", shortLength, 500) * Micro,
            LeastWidth = leastWidth * Micro,
            UnitWidthN = sizes.Number("unit_width_n_um", leastWidth, 500) * Micro,
            UnitWidthP = sizes.Number("unit_width_p_um", leastWidth, 500) * Micro,
            GateArea = sizes.Number("gate_area_um2", 0.001, 1e5) * Micro * Micro,
            MatchingN = Pelgrom("n_mv_um"),
            MatchingP = Pelgrom("p_mv_um"),
            CapacitorDensity = density * Femto / (Micro * Micro),

            // A capacitor of 1 fF covers 1/density µm².
            CapacitorMatching = Characterization.Round(
                capacitor.Number("matching_percent_um", 0.01, 10) / 100 * Math.Sqrt(density)
            ),
            LeastCapacitor = capacitor.Number("least_ff", 0.01, 1e5) * Femto,
        };
    }

    private static ModelCards ReadCards(TomlSection section, TomlSection corners, DescriptionTable sizes)
    {
        var cards = new DescriptionTable(section, "dialect", "common", "nmos", "pmos", "element", "scale_m");
        var lines = new DescriptionTable(corners, [.. corners.Entries.Select(entry => entry.Key)]);
        if (!lines.Has(Technology.Typical))
        {
            throw new NanowattException(corners.Place, $"the typical corner is missing. Name it {Technology.Typical}.");
        }

        if (corners.Entries.FirstOrDefault(entry => entry.Items is []) is { } empty)
        {
            throw new NanowattException(empty.Place, $"{empty.Key} has no lines. Give those that load the corner.");
        }

        return new ModelCards
        {
            Dialect = cards.Has("dialect") ? cards.Text("dialect", ModelCards.CheckDialect) : "",
            Common = cards.Lines("common"),
            Corners = corners.Entries.ToDictionary(
                entry => entry.Read(corner => ModelCards.CheckName(corner.Key)),
                entry => lines.Lines(entry.Key)
            ),
            Nmos = cards.Text("nmos", ModelCards.CheckName),
            Pmos = cards.Text("pmos", ModelCards.CheckName),
            Element = cards.Text("element", ModelCards.CheckElement),
            Scale = cards.Has("scale_m") ? cards.Number("scale_m", 1e-9, 1) : 1,
            JunctionLength = sizes.Number("junction_length_um", 0.005, 100) * Micro,
        };
    }

    private static Axes ReadAxes(DescriptionTable top, DescriptionTable supply, DesignRules rules)
    {
        double[] temperatures = top.Has("temperatures_c") ? top.Points("temperatures_c", -200, 300) : Temperatures;
        if (temperatures[0] > Technology.RoomTemperature || temperatures[^1] < Technology.RoomTemperature)
        {
            throw new NanowattException(
                top.Place,
                "temperatures_c does not span 27 °C, where designs are sized. Add it."
            );
        }

        // Steps of whole millivolts, which a simulator's sweep and the file both hold exactly.
        double[] Steps(int count)
        {
            double millivolts = Math.Ceiling(1e3 * rules.HighestSupply / count);
            return [.. Enumerable.Range(0, count + 1).Select(i => i * millivolts / 1e3)];
        }

        return new Axes(
            temperatures,
            supply.Points("points_v", 0.05, 100),
            GateVoltages: Steps(36),
            BodyVoltages: Steps(3),
            Densities: [.. Enumerable.Range(-22, 15).Select(half => Characterization.Round(Math.Pow(10, half / 2.0)))]
        );
    }
}
