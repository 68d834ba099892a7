using System.Globalization;
using Nanowatt.Parameters;
using Nanowatt.Signals;

namespace Nanowatt.Studies;

/// <summary>The levels of a variable that was given as from..to[:steps][:log].</summary>
internal sealed record LevelRange(double From, double To, int Count)
{
    private const int MostLevels = 100_000;

    // A continuous range is searched to a 64th of its span: finer than a component can be made or a model trusted.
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
        return new LevelRange(from, to, count)
        {
            IsContinuous = continuous,
            IsLogarithmic = log ?? (continuous && wide),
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
        int digits = IsContinuous && Math.Abs(To - From) > 0.1 * Math.Abs(To) ? 3 : 12;
        double rounded = IsInteger ? Math.Round(value) : Quantity.Round(value, digits);
        return Math.Clamp(rounded, Math.Min(From, To), Math.Max(From, To));
    }
}
