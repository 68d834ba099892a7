using Nanowatt.Signals;

namespace Nanowatt.Vitals.Apnea;

internal enum EventKind
{
    Apnea,
    Hypopnea,
}

/// <summary>An apnea or a hypopnea, in the recording's seconds.</summary>
internal sealed record BreathingEvent(double Start, double Duration, EventKind Kind)
{
    // Labels that mention an event but mark something else, as "Arousal (apnea)". "Hypopnea with arousal" is an event.
    private static readonly string[] OtherThings =
    [
        "arousal",
        "desat",
        "snor",
        "index",
        "no apn",
        "non-apn",
        "not apn",
    ];

    public double End => Start + Duration;

    public string Name => Kind == EventKind.Apnea ? "apnea" : "hypopnea";

    /// <summary>The event that a label marks, in the words of scoring programs and CPAP machines; null if it marks anything else.</summary>
    public static BreathingEvent? From(Annotation annotation)
    {
        string label = annotation.Label.Trim().ToLowerInvariant();
        string subject = label.Split(["(", " with", " w/", "+"], 2, StringSplitOptions.None)[0];
        bool Has(string part) => label.Contains(part, StringComparison.Ordinal);
        EventKind? kind =
            Array.Exists(OtherThings, other => subject.Contains(other, StringComparison.Ordinal)) ? null
            : Has("hypopn")
            || Has("hipopn")
            || label is "h" or "oh" or "ch" or "mh" or "hyp" or "hyp-o" or "hyp-c" or "hyp-m"
                ? EventKind.Hypopnea
            : Has("apne")
            || Has("apné")
            || Has("apnoe")
            || label
                is "oa"
                    or "ca"
                    or "ma"
                    or "ua"
                    or "osa"
                    or "csa"
                    or "obstructive"
                    or "central"
                    or "mixed"
                    or "clear airway"
                ? EventKind.Apnea
            : null;
        return kind is null ? null : new BreathingEvent(annotation.Time, annotation.Duration, kind.Value);
    }
}
