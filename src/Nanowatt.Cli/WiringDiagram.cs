using Nanowatt.Chains;

namespace Nanowatt.Cli;

/// <summary>Draws a chain's connections in a terminal: blocks downward, and each port as a rail beside them.</summary>
internal static class WiringDiagram
{
    public static IEnumerable<string> Text(IReadOnlyList<Connection> connections)
    {
        List<Connection> signals = [.. connections.Where(wire => wire.Carries == "signal")];
        List<string> names = [Chain.SourceName, .. signals.Select(wire => wire.To)];
        List<string> rows = [Chain.SourceName];
        foreach (var (index, wire) in signals.Index())
        {
            rows.Add(wire.From == names[index] ? $"↓ {wire.To}" : $"{wire.From} → {wire.To}");
        }

        foreach (var rail in connections.Except(signals).GroupBy(wire => (wire.From, wire.Carries)))
        {
            int first = names.IndexOf(rail.Key.From);
            int[] taps = [.. rail.Select(wire => names.IndexOf(wire.To))];
            int width = rows.Max(row => row.Length) + 1;
            for (int row = first; row <= taps[^1]; row++)
            {
                string padded = $"{rows[row]} ".PadRight(width, row == first || taps.Contains(row) ? '─' : ' ');
                rows[row] =
                    padded
                    + row switch
                    {
                        _ when row == first => $"──┐ {rail.Key.Carries}",
                        _ when row == taps[^1] => "◄─┘",
                        _ when taps.Contains(row) => "◄─┤",
                        _ => "  │",
                    };
            }
        }

        return rows;
    }
}
