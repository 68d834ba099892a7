using Nanowatt.Signals;

namespace Nanowatt.Vitals.Apnea;

/// <summary>The arithmetic of stretches of a night.</summary>
internal static class Stretches
{
    // Fitted: the share of an event that may lie in gaps.
    private const double MostInGaps = 0.2;

    /// <summary>
    /// Stretches in any order, joined and cut to the time from <paramref name="start"/> to <paramref name="end"/>.
    /// </summary>
    public static Intervals Union(IEnumerable<(double Start, double End)> spans, double start, double end)
    {
        List<(double Start, double End)> sorted = [.. spans];
        sorted.Sort();
        var union = new Intervals();
        foreach (var span in sorted)
        {
            if (span.End > start && span.Start < end)
            {
                union.Add(Math.Max(start, span.Start), Math.Min(end, span.End));
            }
        }

        return union;
    }

    /// <summary>From the first moment to the last that they cover within a span; null if they miss it.</summary>
    public static (double Start, double End)? Within(this Intervals stretches, (double Start, double End) span)
    {
        var (first, last) = Touching(stretches, span);
        return first < last
            ? (Math.Max(span.Start, stretches.Spans[first].Start), Math.Min(span.End, stretches.Spans[last - 1].End))
            : null;
    }

    /// <summary>The seconds of a span that they cover.</summary>
    public static double Cover(this Intervals stretches, (double Start, double End) span)
    {
        var (first, last) = Touching(stretches, span);
        double seconds = 0;
        for (int i = first; i < last; i++)
        {
            seconds += Math.Min(span.End, stretches.Spans[i].End) - Math.Max(span.Start, stretches.Spans[i].Start);
        }

        return seconds;
    }

    /// <summary>
    /// Whether gaps, in which the signal is held flat, could have made an event. A few lost samples could not.
    /// </summary>
    public static bool Spoil(this Intervals gaps, (double Start, double End) span) =>
        gaps.Cover(span) > MostInGaps * (span.End - span.Start);

    private static (int First, int Last) Touching(Intervals stretches, (double Start, double End) span)
    {
        var spans = stretches.Spans;
        int first = 0;
        int beyond = spans.Count;
        while (first < beyond)
        {
            int middle = (first + beyond) / 2;
            if (spans[middle].End <= span.Start)
            {
                first = middle + 1;
            }
            else
            {
                beyond = middle;
            }
        }

        int last = first;
        while (last < spans.Count && spans[last].Start < span.End)
        {
            last++;
        }

        return (first, last);
    }
}
