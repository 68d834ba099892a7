using System.Globalization;

namespace Nanowatt.Signals;

/// <summary>Values with SI prefixes and units, read and written the same in every locale.</summary>
public static class Quantity
{
    private static readonly string[] Prefixes = ["a", "f", "p", "n", "µ", "m", "", "k", "M", "G", "T"];

    /// <summary>
    /// Reads "24 fF", "1k" or "1 %" as a number in <paramref name="unit"/>; the empty unit is a plain ratio.
    /// </summary>
    public static double Parse(string text, string unit)
    {
        string typed = text.Trim().Replace('\u2212', '-');
        if (unit == "s" && typed.Contains(':', StringComparison.Ordinal))
        {
            return typed.Split(':') is [var hours, var minutes, var seconds]
                ? (3600 * Parse(hours, "")) + (60 * Parse(minutes, "")) + Parse(seconds, "")
                : throw new NanowattException(
                    $"'{text}' could be hours and minutes, or minutes and seconds. Write all three, as 0:01:30."
                );
        }

        int end = NumberLength(typed);
        string digits = typed[..end];
        string suffix = typed[end..].Trim();
        int comma = digits.IndexOf(',', StringComparison.Ordinal);
        if (comma > 0 && digits.Length - comma == 4 && digits.TrimStart('-', '+')[0] != '0')
        {
            throw new NanowattException(
                $"'{text}' could hold a decimal comma or a thousands separator. "
                    + "Write it with a decimal point, or with no separator."
            );
        }

        string pointed = digits.Replace(',', '.');
        if (!double.TryParse(pointed, NumberStyles.Float, CultureInfo.InvariantCulture, out double number))
        {
            throw new NanowattException($"'{text}' is not a number. Write it like {Example(unit)}.");
        }

        if (unit == "s" && suffix == "m")
        {
            throw new NanowattException($"'{text}' could mean minutes or milliseconds. Write min or ms.");
        }

        if (FactorOf(suffix, unit) is not { } factor)
        {
            string expected = unit.Length == 0 ? "a plain number or a percentage" : "in " + unit;
            throw new NanowattException($"'{text}' is not {expected}. Write it like {Example(unit)}.");
        }

        // The product is rounded to 15 digits, so that "24 fF" is the very double that 24e-15 is.
        double value = factor == 1 ? number : Round(number * factor, 15);
        return double.IsFinite(value)
            ? value
            : throw new NanowattException($"'{text}' is too large. Write it like {Example(unit)}.");
    }

    /// <summary>Writes a value to a few significant digits, as "9.6 nW". What is undefined is "n/a".</summary>
    public static string Format(double? quantity, string unit, int digits = 3)
    {
        if (quantity is not { } value || !double.IsFinite(value))
        {
            return "n/a";
        }

        int group = 0;
        if (value != 0 && Units.TakesPrefix(unit) && !(unit == "s" && Math.Abs(value) >= 1))
        {
            group = Math.Clamp((int)Math.Floor((Math.Log10(Math.Abs(Round(value, digits))) + 1e-13) / 3), -6, 4);
        }

        double mantissa = Round(value / Math.Pow(1000, group), digits);
        return Invariant($"{mantissa} {Prefixes[group + 6]}{unit}").TrimEnd();
    }

    /// <summary>Writes a value so that <see cref="Parse"/> gives the same double again.</summary>
    internal static string FormatExact(double value, string unit)
    {
        string pretty = Format(value, unit, 12);
        return Parse(pretty, unit) == value ? pretty : Invariant($"{value:R} {unit}").TrimEnd();
    }

    /// <summary>A ratio from 0 to 1 as "99.75 %".</summary>
    internal static string Percent(double? ratio, int decimals = 1) => Fixed(100 * ratio, "%", decimals);

    /// <summary>A value with a set number of decimals and no prefix, as "57.2 dB".</summary>
    internal static string Fixed(double? quantity, string unit, int decimals = 1) =>
        quantity is { } value && double.IsFinite(value)
            ? $"{value.ToString(Invariant($"F{decimals}"), CultureInfo.InvariantCulture)} {unit}".TrimEnd()
            : "n/a";

    /// <summary>A length of time in the unit that suits it.</summary>
    internal static string Duration(double seconds) =>
        seconds switch
        {
            < 120 => Format(seconds, "s"),
            < 7200 => Fixed(seconds / 60, "min"),
            < 172800 => Fixed(seconds / 3600, "h"),
            _ => Fixed(seconds / 86400, "days"),
        };

    /// <summary>A value rounded to significant digits.</summary>
    internal static double Round(double value, int digits) =>
        double.Parse(
            value.ToString(Invariant($"G{digits}"), CultureInfo.InvariantCulture),
            CultureInfo.InvariantCulture
        );

    private static double? FactorOf(string suffix, string unit)
    {
        if (suffix.Length == 0)
        {
            return 1;
        }

        // A lone f is femto, as in SPICE, and never a farad typed in lower case.
        if (suffix != "f" && Units.Factor(suffix, unit) is { } factor)
        {
            return factor;
        }

        return unit.Length == 0 || Units.TakesPrefix(unit) ? Units.Prefix(suffix) : null;
    }

    private static string Example(string unit) =>
        unit switch
        {
            "" => "0.5 or \"2 %\"",
            _ when Units.TakesPrefix(unit) => $"\"2.5 {unit}\", \"10 m{unit}\" or \"4 k{unit}\"",
            _ => $"\"2.5 {unit}\"",
        };

    private static int NumberLength(string text)
    {
        int end = text.Length > 0 && text[0] is '+' or '-' ? 1 : 0;
        while (end < text.Length && (char.IsAsciiDigit(text[end]) || text[end] is '.' or ','))
        {
            end++;
        }

        if (end < text.Length && text[end] is 'e' or 'E')
        {
            int exponent = end + 1 < text.Length && text[end + 1] is '+' or '-' ? end + 2 : end + 1;
            while (exponent < text.Length && char.IsAsciiDigit(text[exponent]))
            {
                exponent++;
                end = exponent;
            }
        }

        return end;
    }
}
