using System.Globalization;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace Nanowatt.Processes.Measured;

/// <summary>Writes the text of a process file, with one table to a line.</summary>
internal static class ProcessWriter
{
    public static string Write(ProcessTables tables) =>
        Group(
            0,
            ("format", Number(ProcessTables.Format)),
            ("name", Text(tables.Name)),
            ("credit", Text(tables.Credit)),
            ("rules", Write(tables.Rules)),
            ("cards", Write(tables.Cards)),
            ("axes", Write(tables.Axes)),
            ("corners", Group(1, tables.Corners.Select(corner => (corner.Key, Write(corner.Value, tables.Axes)))))
        ) + "\n";

    private static string Write(DesignRules rules) =>
        Group(
            1,
            ("supply_v", Number(rules.Supply)),
            ("highest_supply_v", Number(rules.HighestSupply)),
            ("highest_analog_supply_v", Number(rules.HighestAnalogSupply)),
            ("short_length_m", Number(rules.ShortLength)),
            ("long_length_m", Number(rules.LongLength)),
            ("least_width_m", Number(rules.LeastWidth)),
            ("unit_width_n_m", Number(rules.UnitWidthN)),
            ("unit_width_p_m", Number(rules.UnitWidthP)),
            ("gate_area_m2", Number(rules.GateArea)),
            ("matching_n_v_m", Number(rules.MatchingN)),
            ("matching_p_v_m", Number(rules.MatchingP)),
            ("capacitor_density_f_per_m2", Number(rules.CapacitorDensity)),
            ("capacitor_matching", Number(rules.CapacitorMatching)),
            ("least_capacitor_f", Number(rules.LeastCapacitor))
        );

    private static string Write(ModelCards cards) =>
        Group(
            1,
            ("dialect", Text(cards.Dialect)),
            ("common", List(cards.Common.Select(Text))),
            ("corners", Group(2, cards.Corners.Select(corner => (corner.Key, List(corner.Value.Select(Text)))))),
            ("nmos", Text(cards.Nmos)),
            ("pmos", Text(cards.Pmos)),
            ("element", Text(cards.Element)),
            ("scale_m", Number(cards.Scale)),
            ("junction_length_m", Number(cards.JunctionLength))
        );

    private static string Write(Axes axes) =>
        Group(
            1,
            ("temperature_c", Row(axes.Temperatures)),
            ("supply_v", Row(axes.Supplies)),
            ("gate_v", Row(axes.GateVoltages)),
            ("body_v", Row(axes.BodyVoltages)),
            ("density_a", Row(axes.Densities))
        );

    private static string Write(Dictionary<string, double[][]> corner, Axes axes) =>
        Group(2, TableKeys.All(axes).Select(table => (table.Key, List(corner[table.Key].Select(Row)))));

    private static string Group(int depth, params IEnumerable<(string Key, string Value)> members)
    {
        string indent = new(' ', 2 * depth);
        var lines = members.Select(member => $"{indent}  {Text(member.Key)}: {member.Value}");
        return $"{{\n{string.Join(",\n", lines)}\n{indent}}}";
    }

    private static string Row(double[] numbers) => List(numbers.Select(Number));

    private static string List(IEnumerable<string> items) => $"[{string.Join(',', items)}]";

    private static string Text(string text) =>
        $"\"{JsonEncodedText.Encode(text, JavaScriptEncoder.UnsafeRelaxedJsonEscaping)}\"";

    private static string Number(double number) =>
        number.ToString("g12", CultureInfo.InvariantCulture).Replace("e-0", "e-", StringComparison.Ordinal);
}
