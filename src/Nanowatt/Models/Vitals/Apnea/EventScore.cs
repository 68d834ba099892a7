using Nanowatt.Results;
using Nanowatt.Signals;

namespace Nanowatt.Vitals.Apnea;

/// <summary>Found events against labelled ones.</summary>
/// <param name="Matched">The true positives.</param>
/// <param name="Extra">The false positives.</param>
/// <param name="Missed">The false negatives.</param>
internal sealed record EventScore(int Matched, int Extra, int Missed)
{
    /// <summary>Seconds by which two events may lie apart and still match.</summary>
    public const double Slack = 5;

    public double F1 => 2.0 * Matched / ((2 * Matched) + Extra + Missed);

    /// <summary>
    /// Pairs events that overlap, one to one. The found ones are in order of time, so this makes as many pairs as can
    /// be made.
    /// </summary>
    public static EventScore Of(IReadOnlyList<BreathingEvent> found, IReadOnlyList<BreathingEvent> labelled)
    {
        List<BreathingEvent> waiting = [.. labelled];
        List<BreathingEvent> open = [];
        waiting.Sort((a, b) => b.Start.CompareTo(a.Start));
        int matched = 0;
        foreach (var candidate in found)
        {
            while (waiting.Count > 0 && waiting[^1].Start <= candidate.End + Slack)
            {
                open.Add(waiting[^1]);
                waiting.RemoveAt(waiting.Count - 1);
            }

            open.RemoveAll(label => label.End + Slack < candidate.Start);
            if (open.Count > 0)
            {
                open.Remove(open.MinBy(label => label.End)!);
                matched++;
            }
        }

        return new EventScore(matched, found.Count - matched, labelled.Count - matched);
    }

    /// <summary>The total of those that are not null; null if all are.</summary>
    public static EventScore? Sum(IEnumerable<EventScore?> scores) =>
        scores.Aggregate(
            (a, b) =>
                a is null || b is null
                    ? a ?? b
                    : new EventScore(a.Matched + b.Matched, a.Extra + b.Extra, a.Missed + b.Missed)
        );

    /// <summary>Sets the keys, to null if there is no score.</summary>
    public static void Write(EventScore? score, Metrics group) =>
        group
            .Set("tp", score?.Matched)
            .Set("fp", score?.Extra)
            .Set("fn", score?.Missed)
            .Set("sensitivity", (double?)score?.Matched / (score?.Matched + score?.Missed))
            .Set("ppv", (double?)score?.Matched / (score?.Matched + score?.Extra))
            .Set("f1", score?.F1);

    public string Describe() =>
        Invariant($"{Matched:N0} of {Matched + Missed:N0} found, {Extra:N0} extra")
        + (F1 >= 0 ? $", F1 {Quantity.Percent(F1)}" : "");
}
