using Nanowatt.Formats.Files;
using Nanowatt.Signals;

namespace Nanowatt.Formats.Tables;

/// <summary>
/// Reads a column of times, row after row: numbers in the column's own unit, or clock times and dates in seconds.
/// </summary>
internal sealed class TimeCells(TableFile table, int column)
{
    private readonly bool stamped = table.Columns[column].Kind == CellKind.Stamp;

    public StampReader Stamps { get; private init; } = new();

    public int Column => column;

    /// <summary>
    /// Whether the times so far were all like 10:30, and so were read as minutes and seconds with no proof.
    /// </summary>
    public bool IsAmbiguous => stamped && Stamps.IsAmbiguous;

    public string Name => table.Columns[column].Name;

    /// <summary>Seconds in one unit of the column; null if it names none.</summary>
    public double? Unit => stamped ? 1 : Units.Factor(table.Columns[column].Unit, "s") ?? UnitInName;

    private double? UnitInName =>
        table.Columns[column].Key switch
        {
            "s" or "secs" or "second" or "times" or "timesec" or "timeseconds" => 1,
            "millis" or "milliseconds" or "timems" or "timestampms" => 1e-3,
            "micros" or "microseconds" or "timeus" => 1e-6,
            _ => null,
        };

    /// <summary>Seconds in one unit of a Unix time from 2001 to 2096; null for a number that is none.</summary>
    public static double? UnixUnit(double time) =>
        Array.Find([1, 1e-3, 1e-6, 1e-9], unit => time * unit is > 1e9 and < 4e9) is > 0 and var found ? found : null;

    /// <summary>Another column on the same clock, such as the ends beside the starts.</summary>
    public TimeCells Beside(int other) => new(table, other) { Stamps = Stamps };

    /// <summary>The row's time; NaN if its cell is empty.</summary>
    public double Read(TableRows rows)
    {
        if (!stamped)
        {
            return rows.Number(column);
        }

        var cell = rows.Text(column);
        double seconds = Stamps.Read(cell);
        return !double.IsNaN(seconds) || NumberText.IsGap(cell)
            ? seconds
            : throw rows.Error(
                $"{TextFile.Excerpt(cell)} in '{Name}' is not a time. "
                    + "Write it like 13:05:59.25 or 2024-01-31T13:05:59.25."
            );
    }
}
