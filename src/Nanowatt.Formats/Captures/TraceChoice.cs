using System.Globalization;
using System.Text.RegularExpressions;

namespace Nanowatt.Formats.Captures;

/// <summary>Picks the converter's output among a file's traces: a column of words, or one for each bit.</summary>
internal static partial class TraceChoice
{
    private const int MostListed = 8;

    /// <summary>The data, and the logic lines that are no part of it, among which a clock may be.</summary>
    public static (Trace Data, List<Trace> OtherLines) Choose(CaptureSource source, CaptureOptions options)
    {
        var logic = source.Traces.Select(trace => trace.AsLogic()).ToList();
        List<Trace> lines = [.. logic.OfType<Trace>()];
        List<Trace> others = [.. source.Traces.Where((_, index) => logic[index] is null)];
        var (data, bits) = options.Column is { } column
            ? Asked(source, column.Trim())
            : Guessed(source, others, lines, options);

        if (source.Traces.Count > 1)
        {
            source.Steps.Add(bits.Count > 1 ? $"bits '{bits[0].Name}' (top) to '{bits[^1].Name}'" : $"'{data.Name}'");
        }

        return (data, lines.FindAll(line => !bits.Exists(bit => bit.Name == line.Name)));
    }

    /// <summary>A trace by its name, with or without its scope, or by its number from 1.</summary>
    public static Trace Named(CaptureSource source, string name) =>
        Find(source, name)
        ?? throw source.Error(
            $"it has no column or signal '{name}' with numbers in it. "
                + Spelling.Suggest(name, source.Traces.Select(trace => trace.Name))
        );

    // The data that --column names, and the traces that it is made of.
    private static (Trace Data, List<Trace> Parts) Asked(CaptureSource source, string column)
    {
        var named = Listed(source, column);
        if (named.Count == 1)
        {
            return (named[0], named);
        }

        Trace AsBit(Trace trace) =>
            trace.AsLogic()
            ?? throw source.Error(
                $"'{trace.Name}' has more than two levels, so it is no bit. "
                    + "Give --column one column of words, or the bits."
            );
        var bits = named.ConvertAll(AsBit);
        return (BitColumns.Join(source, bits), bits);
    }

    private static (Trace Data, List<Trace> Parts) Guessed(
        CaptureSource source,
        List<Trace> others,
        List<Trace> lines,
        CaptureOptions options
    )
    {
        var words = Words(others);
        var bits = BitColumns.Find(source, lines, options.Clock);
        bool BitsBeatWords() =>
            bits.Count > 3 && (options.PrefersBits || !words.Exists(word => word.IsWhole() && !IsCount(word)));
        if (bits.Count > 1 && (words.Count == 0 || BitsBeatWords()))
        {
            var ordered = BitColumns.TopFirst(source, bits);
            return (BitColumns.Join(source, ordered), ordered);
        }

        bool byWords = words.Count > 0 && !(bits.Count == 1 && words.TrueForAll(IsCount));
        var data = One(source, byWords ? words : bits);
        return (data, [data]);
    }

    private static Trace? Find(CaptureSource source, string name)
    {
        List<Trace> Where(Func<string, bool> matches) =>
            source.Traces.FindAll(trace => matches(trace.Name) || trace.Aliases.Any(matches));
        if (Where(known => known.Equals(name, StringComparison.OrdinalIgnoreCase)) is [var exact, ..])
        {
            return exact;
        }

        if (int.TryParse(name, NumberStyles.None, CultureInfo.InvariantCulture, out int number))
        {
            return source.Traces.Where((trace, index) => (trace.Column ?? index + 1) == number).FirstOrDefault();
        }

        var found = Where(known =>
            Trace.LeafOf(known).Equals(name, StringComparison.OrdinalIgnoreCase)
            || known.EndsWith("." + name, StringComparison.OrdinalIgnoreCase)
        );
        if (Distinct(found) is { Count: > 1 } several)
        {
            throw source.Error($"'{name}' could be {List(several)}. Give the whole name.");
        }

        return found.FirstOrDefault();
    }

    private static List<Trace> Listed(CaptureSource source, string column)
    {
        if (Find(source, column) is { } one)
        {
            return [one];
        }

        var names = column.Split(',', StringSplitOptions.TrimEntries).SelectMany(Expanded);
        return [.. names.Select(name => Named(source, name))];
    }

    // "d7..d0" is d7, d6 and so on.
    private static IEnumerable<string> Expanded(string range)
    {
        if (
            range.Split("..", StringSplitOptions.TrimEntries) is not [var from, var to]
            || BitColumns.Numbered(from) is not var (before, first, after)
            || BitColumns.Numbered(to) is not var (_, last, _)
        )
        {
            return [range];
        }

        return Enumerable
            .Range(0, Math.Abs(last - first) + 1)
            .Select(step => Invariant($"{before}{first + (step * Math.Sign(last - first))}{after}"));
    }

    // Supplies, counters and currents are taken only for want of anything else, and copies of one signal count once.
    private static List<Trace> Words(List<Trace> traces)
    {
        var words = Narrow(traces, trace => trace.Extremes() is var (low, high) && high - low > 1e-9 * Math.Abs(high));
        words = Narrow(words, trace => !IsCount(trace));

        // An instrument's settings may stand in the first rows of a column of their own.
        words = Narrow(words, trace =>
            trace.Times is not null || trace.Values.Count(double.IsFinite) > trace.Values.Length / 4
        );
        return Distinct(Narrow(words, trace => trace.Unit != "A"));
    }

    private static Trace One(CaptureSource source, List<Trace> traces)
    {
        if (traces.Count < 2)
        {
            return traces.FirstOrDefault()
                ?? throw source.Error("it holds no column of samples. Check that it is the capture.");
        }

        var likely = Narrow(traces, trace => OutputName().IsMatch(trace.Leaf));
        likely = Narrow(likely, trace => trace.Bits > 1);
        likely = Narrow(likely, trace => trace.IsWhole());
        if (likely.Count > 1)
        {
            throw source.Error($"{List(likely)} could each be the converter's output. Choose one with --column.");
        }

        // A column of volts beside the codes that it was worked out from is no rival.
        if (likely[0].Bits is null || traces.Count(trace => trace.Bits > 1) > 1)
        {
            source.Warn(
                $"of {List(traces)}, '{likely[0].Name}' looks most like the converter's output, and is taken. "
                    + "Choose another with --column."
            );
        }

        return likely[0];
    }

    private static List<Trace> Narrow(List<Trace> traces, Predicate<Trace> better) =>
        traces.FindAll(better) is { Count: > 0 } some ? some : traces;

    private static List<Trace> Distinct(List<Trace> traces)
    {
        List<Trace> distinct = [];
        foreach (var alike in traces.GroupBy(trace => (trace.Values.Length, trace.Values.Sum())))
        {
            var first = alike.First();
            distinct.Add(first);
            distinct.AddRange(alike.Skip(1).Where(trace => !trace.Values.SequenceEqual(first.Values)));
        }

        return distinct;
    }

    // An index, or a counter that wraps: it goes up by one, or back to where it started.
    private static bool IsCount(Trace trace)
    {
        double[] values = Array.FindAll(trace.Times is null ? trace.Values : trace.Changes().Values, double.IsFinite);
        double low = trace.Extremes().Low;
        return values.Length > 2
            && Enumerable
                .Range(1, values.Length - 1)
                .All(index => values[index] - values[index - 1] == 1 || values[index] == low);
    }

    private static string List(List<Trace> traces) =>
        string.Join(", ", traces.Take(MostListed).Select(trace => $"'{trace.Name}'"))
        + (traces.Count > MostListed ? Invariant($" and {traces.Count - MostListed} more") : "");

    [GeneratedRegex("(^|[^a-z])(codes?|adc|data|[dv]?out|output|result|word)($|[^a-z])", RegexOptions.IgnoreCase)]
    private static partial Regex OutputName();
}
