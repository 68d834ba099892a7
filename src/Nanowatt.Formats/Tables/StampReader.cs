using System.Buffers;
using System.Globalization;

namespace Nanowatt.Formats.Tables;

/// <summary>
/// Reads a column of clock times or dates, row after row, as seconds from the midnight before the first.
/// It follows them over midnight, so that 01/02/2024 never has to be settled as January or February.
/// </summary>
internal sealed class StampReader
{
    private const double Day = 86400;

    private static readonly SearchValues<char> ClockLetters = SearchValues.Create("0123456789:.,");
    private static readonly string[] DateForms =
    [
        "yyyy-M-d",
        "d-M-yyyy",
        "M-d-yyyy",
        "d-M-yy",
        "M-d-yy",
        "d-MMM-yyyy",
        "d-MMM-yy",
        "MMM-d-yyyy",
        "d-MMMM-yyyy",
        "MMMM-d-yyyy",
    ];

    private string date = "";
    private int[] dayNumbers = [];
    private double days;
    private double turns;
    private double previous = double.NaN;
    private double? firstZone;

    /// <summary>The midnight that the seconds count from, where the stamps settle it.</summary>
    public DateTime? Midnight { get; private set; }

    /// <summary>
    /// Whether every stamp so far was like 10:30, which may be hours and minutes, or minutes and seconds. They were
    /// read as the latter.
    /// </summary>
    public bool IsAmbiguous { get; private set; } = true;

    /// <summary>Whether a cell is a clock time, with or without a date.</summary>
    public static bool IsStamp(ReadOnlySpan<char> cell) => !double.IsNaN(new StampReader().Read(cell));

    /// <summary>Whether a cell is a date alone.</summary>
    public static bool IsDate(ReadOnlySpan<char> cell) => DayNumbers(cell).Length > 0;

    /// <summary>The next stamp; NaN if the cell is none.</summary>
    public double Read(ReadOnlySpan<char> cell)
    {
        cell = cell.Trim("[] ");
        int colon = cell.IndexOf(':');
        if (colon < 1)
        {
            return double.NaN;
        }

        int start = cell[..colon].LastIndexOfAnyExceptInRange('0', '9') + 1;
        int length = cell[start..].IndexOfAnyExcept(ClockLetters);
        var day = cell[..start].TrimEnd(" T_,\u00A0");
        var clock = length < 0 ? cell[start..] : cell.Slice(start, length);
        var rest = cell[(start + clock.Length)..].Trim();
        var (seconds, fields) = Clock(clock);
        if (rest is ['A' or 'a' or 'P' or 'p', 'M' or 'm', ..])
        {
            double halfDay = rest[0] is 'P' or 'p' ? Day / 2 : 0;
            seconds = (TimeOfDay(seconds, fields) % (Day / 2)) + halfDay;
            fields = 3;
            rest = rest[2..].Trim();
        }

        // WFDB's tools put the date last.
        if (day.IsEmpty && rest is [>= '0' and <= '9', ..])
        {
            day = rest;
            rest = [];
        }

        IsAmbiguous &= fields == 2 && day.IsEmpty && !clock.ContainsAny('.', ',');

        // Elapsed time as pandas writes it.
        if (day.TrimEnd('s').EndsWith(" day", StringComparison.Ordinal))
        {
            var number = day[..day.IndexOf(' ')];
            return TryDigits(number, out int whole) && rest.IsEmpty ? (whole * Day) + seconds : double.NaN;
        }

        if (!day.IsEmpty)
        {
            if (!Advance(day))
            {
                return double.NaN;
            }

            double zone = Zone(rest);
            firstZone ??= zone;
            return (days * Day) + TimeOfDay(seconds, fields) - zone + firstZone.Value;
        }

        // Excel shows a time as minutes and seconds alone, which turn over each hour.
        double turn = fields == 2 ? 3600 : Day;
        seconds = double.IsNaN(Zone(rest)) ? double.NaN : seconds;
        if (previous - seconds > turn / 2 && previous < turn)
        {
            turns += turn;
        }

        previous = seconds;
        return turns + seconds;
    }

    // Beside a date or AM, two fields are hours and minutes.
    private static double TimeOfDay(double seconds, int fields) => fields == 2 ? 60 * seconds : seconds;

    private static bool TryDigits(ReadOnlySpan<char> text, out int number) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out number);

    // m:ss or h:mm:ss, with a fraction after a point, a comma or a third colon.
    private static (double Seconds, int Fields) Clock(ReadOnlySpan<char> clock)
    {
        int mark = clock.Count(':') == 3 ? clock.LastIndexOf(':') : clock.IndexOfAny('.', ',');
        double fraction = 0;
        if (mark >= 0)
        {
            var digits = clock[(mark + 1)..];
            fraction = double.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out double count)
                ? count / Math.Pow(10, digits.Length)
                : double.NaN;
            clock = clock[..mark];
        }

        double seconds = 0;
        int fields = 0;
        foreach (var field in clock.Split(':'))
        {
            bool valid = TryDigits(clock[field], out int value) && (fields == 0 || value <= 60);
            seconds = valid ? (60 * seconds) + value : double.NaN;
            fields++;
        }

        return (fields is 2 or 3 ? seconds + fraction : double.NaN, fields);
    }

    // Seconds east of UTC.
    private static double Zone(ReadOnlySpan<char> text)
    {
        if (text is "" or "Z" or "z" or "UTC" or "GMT")
        {
            return 0;
        }

        if (text is not ['+' or '-', _, _, ..])
        {
            return double.NaN;
        }

        var minuteDigits = text.Length > 3 ? text[3..].TrimStart(':') : "0";
        if (!TryDigits(text[1..3], out int hours) || !TryDigits(minuteDigits, out int minutes))
        {
            return double.NaN;
        }

        return (text[0] == '-' ? -60 : 60) * ((60.0 * hours) + minutes);
    }

    // Each day that a date could mean.
    private static int[] DayNumbers(ReadOnlySpan<char> text)
    {
        if (
            text.Length is < 6 or > 20
            || !text.ContainsAnyInRange('0', '9')
            || text.Count('-') + text.Count('/') + text.Count('.') + text.Count(' ') < 2
        )
        {
            return [];
        }

        string plain = text.ToString()
            .Replace(",", "", StringComparison.Ordinal)
            .Replace('/', '-')
            .Replace('.', '-')
            .Replace(' ', '-');
        int DayAs(string form) =>
            DateOnly.TryParseExact(plain, form, CultureInfo.InvariantCulture, DateTimeStyles.None, out var day)
                ? day.DayNumber
                : -1;
        return [.. DateForms.Select(DayAs).Where(day => day >= 0).Distinct()];
    }

    // Of the steps that a change of date could mean, the shortest is the true one.
    private bool Advance(ReadOnlySpan<char> day)
    {
        if (day.SequenceEqual(date))
        {
            return true;
        }

        int[] next = DayNumbers(day);
        if (next.Length == 0)
        {
            return false;
        }

        if (date.Length == 0 && next is [var only])
        {
            Midnight = DateOnly.FromDayNumber(only).ToDateTime(default);
        }

        days += dayNumbers
            .SelectMany(before => next.Select(after => after - before))
            .DefaultIfEmpty()
            .MinBy(step => Math.Abs(step - 0.25));
        date = day.ToString();
        dayNumbers = next;
        return true;
    }
}
