namespace Nanowatt.Signals;

/// <summary>Stretches of time, in seconds, that are added in order and do not overlap.</summary>
internal sealed class Intervals
{
    private readonly List<(double Start, double End)> spans = [];

    public IReadOnlyList<(double Start, double End)> Spans => spans;

    /// <summary>Their length in all.</summary>
    public double Duration { get; private set; }

    /// <summary>Adds a stretch that starts no earlier than the last one did, and joins the two if they touch.</summary>
    public void Add(double start, double end)
    {
        if (spans.Count > 0 && start <= spans[^1].End)
        {
            Duration += Math.Max(0, end - spans[^1].End);
            spans[^1] = (spans[^1].Start, Math.Max(end, spans[^1].End));
            return;
        }

        Duration += end - start;
        spans.Add((start, end));
    }

    public bool Contains(double time) => Overlaps(time, time);

    public bool Overlaps(double start, double end)
    {
        int next = spans.BinarySearch((end, double.PositiveInfinity));
        next = next < 0 ? ~next : next + 1;
        return next > 0 && spans[next - 1].End > start;
    }
}
