using System.Globalization;
using Nanowatt.Chains;
using Nanowatt.Parameters;
using Nanowatt.Signals;

namespace Nanowatt.Studies;

/// <summary>A varied parameter and its levels. Numbers are written in the parameter's unit, with no prefix.</summary>
internal sealed record Variable(string Key, string Unit, IReadOnlyList<string> Levels)
{
    /// <summary>The key under which a sweep varies the recording.</summary>
    public const string RecordingKey = "recording";

    private const int MostLevels = 100_000;

    // A continuous range is searched to a 64th of its span: finer than a component can be made or a model trusted.
    private const int ContinuousLevels = 65;

    /// <summary>Whether the levels only sample a range that was given with no steps.</summary>
    public bool IsContinuous { get; init; }

    /// <summary>Whether it is one of the <see cref="BenchVariables"/>.</summary>
    public bool IsOfBench { get; init; }

    /// <summary>The block, or the source, whose parameter it is; null if it is no part of the chain.</summary>
    public string? Block => IsOfBench || Key == RecordingKey ? null : Key.Split('.')[0];

    /// <summary>Whether every level is a number, so that the levels have an order.</summary>
    public bool IsNumeric => Levels.All(level => NumberOf(level) is not null);

    /// <summary>Reads KEY=a,b,c or KEY=from..to[:steps][:log].</summary>
    public static Variable Parse(string text, Chain chain, bool allowsContinuous) =>
        NanowattException.At($"--vary {text}", () =>
        {
            if (text.Split('=', 2) is not [var key, var values] || values.Trim().Length == 0)
            {
                throw new NanowattException("it gives no values. Write KEY=a,b,c or KEY=from..to:steps.");
            }

            string[] parts = key.Split('.', 2, StringSplitOptions.TrimEntries);
            static bool IsBench(string name) => name.Equals(BenchVariables.Name, StringComparison.OrdinalIgnoreCase);
            bool ofBench = parts.Length == 2 && IsBench(parts[0]) && !chain.Blocks.Any(known => IsBench(known.Name));
            var (block, parameter) = ofBench
                ? (BenchVariables.Name, new BenchVariables().Find(parts[1]))
                : chain.Locate(key);
            var variable = new Variable($"{block}.{parameter.Key}", parameter.Unit, []) { IsOfBench = ofBench };
            variable =
                parameter.IsNumber && values.Contains("..", StringComparison.Ordinal)
                    ? variable.Spanning(values, parameter, allowsContinuous)
                    : variable with
                    {
                        Levels = [.. Items(values).Select(item => Written(parameter, parameter.Parse(item)))],
                    };
            return variable with { Levels = [.. variable.Levels.Distinct()] };
        });

    /// <summary>A level as a number; null if it is a word.</summary>
    public static double? NumberOf(string level) =>
        double.TryParse(level, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
        && double.IsFinite(number)
            ? number
            : null;

    /// <summary>A level as people read it.</summary>
    public string Show(int level) =>
        NumberOf(Levels[level]) is { } number && (Unit.Length > 0 || !double.IsInteger(number))
            ? Quantity.Format(number, Unit, 5)
            : Levels[level];

    private static string Written(Parameter parameter, object? value) =>
        value is double number ? Invariant($"{number:R}") : parameter.Format(value);

    // Commas part the levels, except inside the brackets of a list.
    private static IEnumerable<string> Items(string values)
    {
        int depth = 0,
            start = 0;
        for (int at = 0; at <= values.Length; at++)
        {
            depth +=
                at == values.Length ? -depth
                : values[at] == '[' ? 1
                : values[at] == ']' ? -1
                : 0;
            if (at == values.Length || (values[at] == ',' && depth == 0))
            {
                yield return values[start..at];
                start = at + 1;
            }
        }
    }

    private Variable Spanning(string range, Parameter parameter, bool allowsContinuous)
    {
        string[] parts = range.Split(':', StringSplitOptions.TrimEntries),
            ends = parts[0].Split("..");
        double End(string end) =>
            Convert.ToDouble(
                parameter.Parse(end) ?? throw new NanowattException("a range runs between two numbers."),
                CultureInfo.InvariantCulture
            );
        var (from, to) =
            ends.Length == 2
                ? (End(ends[0]), End(ends[1]))
                : throw new NanowattException("a range has two ends. Write from..to:steps.");
        int? steps = null;
        bool? log = null;
        foreach (string part in parts.Skip(1))
        {
            if (part.ToLowerInvariant() is "log" or "lin")
            {
                log = part.Equals("log", StringComparison.OrdinalIgnoreCase);
            }
            else
            {
                steps =
                    steps is null
                    && int.TryParse(part, NumberStyles.None, CultureInfo.InvariantCulture, out int number)
                    && number is >= 2 and <= MostLevels
                        ? number
                        : throw new NanowattException(
                            $"'{part}' is neither a number of steps from 2 to {MostLevels} nor log. Write from..to:steps or from..to:steps:log."
                        );
            }
        }

        bool everyInteger =
            steps is null
            && parameter.IsInteger
            && log != true
            && Math.Abs(to - from) < (allowsContinuous ? ContinuousLevels : MostLevels);
        bool continuous = steps is null && !everyInteger;
        if (continuous && !allowsContinuous)
        {
            throw new NanowattException("a sweep needs the number of steps. Write from..to:steps.");
        }

        if (log == true && !(from * to > 0))
        {
            throw new NanowattException("a log range cannot touch or cross 0. Move that end, or leave out :log.");
        }

        bool logarithmic = log ?? (continuous && from * to > 0 && Math.Max(from / to, to / from) >= 4);
        int count = steps ?? (everyInteger ? (int)Math.Abs(to - from) + 1 : ContinuousLevels);
        string Level(int index)
        {
            double share = (double)index / Math.Max(1, count - 1),
                value = logarithmic ? from * Math.Pow(to / from, share) : from + ((to - from) * share);
            double rounded = parameter.IsInteger
                ? Math.Round(value)
                : Quantity.Round(value, continuous && Math.Abs(to - from) > 0.1 * Math.Abs(to) ? 3 : 12);
            return Invariant(
                $"{(index == 0 ? from : index == count - 1 ? to : Math.Clamp(rounded, Math.Min(from, to), Math.Max(from, to))):R}"
            );
        }

        return this with
        {
            Levels = [.. Enumerable.Range(0, count).Select(Level)],
            IsContinuous = continuous,
        };
    }
}
