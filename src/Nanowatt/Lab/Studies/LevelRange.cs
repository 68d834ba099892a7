using System.Globalization;
using Nanowatt.Parameters;
using Nanowatt.Signals;

namespace Nanowatt.Studies;

/// <summary>The levels of a variable that was given as from..to[:steps][:log].</summary>
internal sealed record LevelRange(double From, double To, int Count)
{
    private const int MostLevels = 100_000;

    // A continuous range is searched in steps of about 4 %, or a 64th of its span: as fine as a model can be trusted.
    private const int LevelsPerDecade = 60;
    private const int ContinuousLevels = 65;

    /// <summary>Whether the levels only sample a range that was given with no steps.</summary>
    public bool IsContinuous { get; private init; }

    private bool IsLogarithmic { get; init; }

    private bool IsInteger { get; init; }

    public static LevelRange Parse(string text, Parameter parameter, bool allowsContinuous)
    {
        string[] parts = text.Split(':', StringSplitOptions.TrimEntries);
        if (parts[0].Split("..") is not [var first, var last])
        {
            throw new NanowattException("a range has two ends. Write from..to:steps.");
        }

        double from = End(first, parameter);
        double to = End(last, parameter);
        var (steps, log) = Spacing(parts.Skip(1));
        double span = Math.Abs(to - from);
        bool fewEnough = span < (allowsContinuous ? ContinuousLevels : MostLevels);
        bool everyInteger = steps is null && parameter.IsInteger && log != true && fewEnough;
        bool continuous = steps is null && !everyInteger;
        if (continuous && !allowsContinuous)
        {
            throw new NanowattException("a sweep needs the number of steps. Write from..to:steps.");
        }

        bool oneSign = from * to > 0;
        if (log == true && !oneSign)
        {
            throw new NanowattException("a log range cannot touch or cross 0. Move that end, or leave out :log.");
        }

        bool wide = oneSign && Math.Max(from / to, to / from) >= 4;
        int count = steps ?? (everyInteger ? (int)span + 1 : ContinuousLevels);
        bool logarithmic = log ?? (continuous && wide);
        if (continuous && logarithmic)
        {
            count = Math.Max(count, (int)(LevelsPerDecade * Math.Abs(Math.Log10(to / from))));
        }

        return new LevelRange(from, to, count)
        {
            IsContinuous = continuous,
            IsLogarithmic = logarithmic,
            IsInteger = parameter.IsInteger,
        };
    }

    public IEnumerable<string> Levels() => Enumerable.Range(0, Count).Select(index => Invariant($"{Level(index):R}"));

    private static double End(string text, Parameter parameter)
    {
        object value = parameter.Parse(text) ?? throw new NanowattException("a range runs between two numbers.");
        return Convert.ToDouble(value, CultureInfo.InvariantCulture);
    }

    // Each is null where the text leaves it open.
    private static (int? Steps, bool? Log) Spacing(IEnumerable<string> parts)
    {
        int? steps = null;
        bool? log = null;
        foreach (string part in parts)
        {
            if (part.ToLowerInvariant() is "log" or "lin")
            {
                log = part.Equals("log", StringComparison.OrdinalIgnoreCase);
                continue;
            }

            bool isNumber = int.TryParse(part, NumberStyles.None, CultureInfo.InvariantCulture, out int number);
            if (steps is not null || !isNumber || number is < 2 or > MostLevels)
            {
                throw new NanowattException(
                    $"'{part}' is neither a number of steps from 2 to {MostLevels} nor log. "
                        + "Write from..to:steps or from..to:steps:log."
                );
            }

            steps = number;
        }

        return (steps, log);
    }

    // As a designer would write it: 1.05, 2.2 or 47 on a log scale, and in steps of 1, 2 or 5 on a linear one.
    private double Neat(double value)
    {
        double size = IsLogarithmic ? Math.Abs(value) : Math.Abs(To - From) / (Count - 1);
        if (size == 0)
        {
            return value;
        }

        double decade = Math.Pow(10, Math.Floor(Math.Log10(size)));
        double step = (IsLogarithmic, size / decade) switch
        {
            (true, < 2) => 0.05,
            (true, _) => 0.1,
            (_, < 2) => 1,
            (_, < 5) => 2,
            _ => 5,
        };
        return (Math.Round(value / (step * decade)) * step * decade) + 0.0;
    }

    private double Level(int index)
    {
        if (index == 0)
        {
            return From;
        }

        if (index == Count - 1)
        {
            return To;
        }

        double share = (double)index / (Count - 1);
        double value = IsLogarithmic ? From * Math.Pow(To / From, share) : From + ((To - From) * share);
        double rounded = Quantity.Round(IsContinuous ? Neat(value) : value, 12);
        rounded = IsInteger ? Math.Round(rounded) : rounded;
        return Math.Clamp(rounded, Math.Min(From, To), Math.Max(From, To));
    }
}
