using System.Text.Json;

namespace Nanowatt.Processes.Measured;

/// <summary>Reads the text of a process file, and refuses one that is damaged or inconsistent.</summary>
internal static class ProcessReader
{
    private const double Least = 1e-40;
    private const double Most = 1e12;
    private const double MostVolts = 100;

    public static ProcessTables Read(string json, string place)
    {
        try
        {
            using var document = JsonDocument.Parse(json, new JsonDocumentOptions { AllowDuplicateProperties = false });
            return Read(new JsonField(document.RootElement, place, ""));
        }
        // The others are thrown for a text with half of a surrogate pair.
        catch (Exception error) when (error is JsonException or InvalidOperationException or ArgumentException)
        {
            throw new NanowattException(
                error is JsonException { LineNumber: { } line } ? Invariant($"{place}, line {line + 1}") : place,
                "it is not whole JSON with each key once. Give a process file from `nanowatt characterize`.",
                error
            );
        }
    }

    private static ProcessTables Read(JsonField root)
    {
        double format = root["format"].Number(1, Most);
        if (format != ProcessTables.Format)
        {
            throw new NanowattException(
                root.Place,
                Invariant($"it has format {format}, and this release reads {ProcessTables.Format}. Update Nanowatt.")
            );
        }

        var axes = ReadAxes(root["axes"]);
        var corners = root["corners"];
        string[] names = corners.Keys();
        if (!names.Contains(Technology.Typical) || names.Any(name => name.Any(char.IsUpper)))
        {
            throw corners.Damaged($"the corners must be in lower case, with '{Technology.Typical}' among them");
        }

        return new ProcessTables(
            root["name"].Text(ModelCards.CheckName),
            root["credit"].Text(),
            ReadRules(root["rules"]),
            ReadCards(root["cards"], names),
            axes,
            names.ToDictionary(
                name => NanowattException.At(corners.Place, () => ModelCards.CheckName(name)),
                name => ReadCorner(corners[name], axes)
            )
        );
    }

    private static Axes ReadAxes(JsonField axes)
    {
        double[] temperatures = ReadAxis(axes["temperature_c"], -270, 500);
        if (temperatures[0] > Technology.RoomTemperature || temperatures[^1] < Technology.RoomTemperature)
        {
            throw axes["temperature_c"].Damaged("it does not span 27 °C, at which designs are sized");
        }

        return new Axes(
            temperatures,
            ReadAxis(axes["supply_v"], 0.01, MostVolts),
            ReadAxis(axes["gate_v"], 0, MostVolts),
            ReadAxis(axes["body_v"], 0, MostVolts),
            ReadAxis(axes["density_a"], Least, 1)
        );
    }

    private static double[] ReadAxis(JsonField axis, double least, double most)
    {
        const double LeastStep = 1e-4;
        double[] points = axis.Numbers(least, most);
        bool rises = points
            .Zip(points.Skip(1))
            .All(pair => pair.Second - pair.First > LeastStep * (least == Least ? pair.First : 1));
        return points.Length >= 2 && rises ? points : throw axis.Damaged("it needs two or more points that rise");
    }

    private static DesignRules ReadRules(JsonField rules)
    {
        double Length(string key, double least = 1e-9) => rules[key].Number(least, 1e-3);

        double supply = rules["supply_v"].Number(0.1, MostVolts);
        double highest = rules["highest_supply_v"].Number(supply, MostVolts);
        double shortLength = Length("short_length_m");
        double leastWidth = Length("least_width_m");
        return new DesignRules
        {
            Supply = supply,
            HighestSupply = highest,
            HighestAnalogSupply = rules["highest_analog_supply_v"].Number(highest, MostVolts),
            ShortLength = shortLength,
            LongLength = Length("long_length_m", shortLength),
            LeastWidth = leastWidth,
            UnitWidthN = Length("unit_width_n_m", leastWidth),
            UnitWidthP = Length("unit_width_p_m", leastWidth),
            GateArea = rules["gate_area_m2"].Number(1e-16, 1e-6),
            MatchingN = rules["matching_n_v_m"].Number(1e-11, 1e-6),
            MatchingP = rules["matching_p_v_m"].Number(1e-11, 1e-6),
            CapacitorDensity = rules["capacitor_density_f_per_m2"].Number(1e-6, 1),
            CapacitorMatching = rules["capacitor_matching"].Number(1e-6, 1),
            LeastCapacitor = rules["least_capacitor_f"].Number(1e-18, 1e-9),
        };
    }

    private static ModelCards ReadCards(JsonField cards, string[] corners)
    {
        static string[] Lines(JsonField list) => [.. list.Items().Select(line => line.Text(ModelCards.CheckLine))];

        return new ModelCards
        {
            Common = Lines(cards["common"]),
            Corners = corners.ToDictionary(name => name, name => Lines(cards["corners"][name])),
            Nmos = cards["nmos"].Text(ModelCards.CheckName),
            Pmos = cards["pmos"].Text(ModelCards.CheckName),
            Element = cards["element"].Text(ModelCards.CheckElement),
            Scale = cards["scale_m"].Number(1e-9, 1),
            JunctionLength = cards["junction_length_m"].Number(1e-9, 1e-3),
            Dialect = cards["dialect"].Text(ModelCards.CheckDialect),
        };
    }

    private static Dictionary<string, double[][]> ReadCorner(JsonField corner, Axes axes)
    {
        Dictionary<string, double[][]> tables = [];
        foreach (var (key, count) in TableKeys.All(axes))
        {
            var (least, most) = TableKeys.IsVoltage(key) ? (-MostVolts, MostVolts) : (Least, Most);
            double[][] rows = Array.ConvertAll(corner[key].Items(), row => row.Numbers(least, most));
            tables[key] =
                rows.Length == axes.Temperatures.Length && Array.TrueForAll(rows, row => row.Length == count)
                    ? rows
                    : throw corner[key]
                        .Damaged(Invariant($"its axes call for {axes.Temperatures.Length} rows of {count} numbers"));
        }

        return tables;
    }
}
