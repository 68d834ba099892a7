using Nanowatt.Signals;

namespace Nanowatt.Vitals.Beats;

/// <summary>Detected beats against labelled ones, by the beat-by-beat comparison of ANSI/AAMI EC57.</summary>
/// <param name="Matched">The true positives.</param>
/// <param name="Extra">The times of the false positives.</param>
/// <param name="Missed">The times of the false negatives.</param>
internal sealed record BeatScore(int Matched, IReadOnlyList<double> Extra, IReadOnlyList<double> Missed)
{
    /// <summary>Seconds by which a detection may differ from its label.</summary>
    public const double Window = 0.15;

    // The WFDB mnemonics of beats. The rest mark rhythms, noise, flutter waves and P waves.
    private const string BeatLabels = "NLRBAaJSVrFejnE/fQ?";

    // What tables call them, in lower case with only letters.
    private static readonly string[] BeatWords =
    [
        "beat",
        "heartbeat",
        "qrs",
        "rpeak",
        "rwave",
        "peak",
        "normal",
        "normalbeat",
        "sinus",
        "sinusbeat",
        "ectopic",
        "paced",
        "fusion",
        "pvc",
        "vpc",
        "vpb",
        "veb",
        "ves",
        "pac",
        "apc",
        "apb",
        "sveb",
        "sves",
        "lbbb",
        "rbbb",
    ];

    public int Labelled => Matched + Missed.Count;

    public double Sensitivity => (double)Matched / Labelled;

    public double Ppv => (double)Matched / (Matched + Extra.Count);

    public double F1 => 2.0 * Matched / ((2 * Matched) + Extra.Count + Missed.Count);

    public static bool IsBeat(Annotation label) =>
        label.Label.Length == 1
            ? BeatLabels.Contains(label.Label[0], StringComparison.Ordinal)
            : Array.IndexOf(BeatWords, string.Concat(label.Label.Where(char.IsLetter)).ToLowerInvariant()) >= 0;

    /// <summary>
    /// Pairs each label with the nearest detection within the window, one to one. A pair counts where its label lies,
    /// and the rest where they lie: between <paramref name="start"/> and <paramref name="end"/>, outside flutter, and
    /// clear of the gaps.
    /// </summary>
    public static BeatScore Of(
        ReadOnlySpan<double> found,
        IReadOnlyList<Annotation> labels,
        double start,
        double end,
        Intervals gaps
    )
    {
        var (truth, flutter) = Split(labels);
        bool Counts(double time) => time >= start && time < end && !flutter.Contains(time) && !gaps.Contains(time);

        List<double> extra = [];
        List<double> missed = [];
        int matched = 0;
        int label = 0;
        int beat = 0;
        while (label < truth.Count || beat < found.Length)
        {
            double labelled = At(truth, label);
            double detected = At(found, beat);
            double nextLabelled = At(truth, label + 1);
            double nextDetected = At(found, beat + 1);
            double distance = Math.Abs(detected - labelled);
            double nextDistance = Math.Abs(nextDetected - nextLabelled);

            // The earlier of the two gives way if its successor is nearer to the later one and has no better partner
            // itself.
            double rival = detected < labelled ? Math.Abs(nextDetected - labelled) : Math.Abs(nextLabelled - detected);
            if (distance <= Window + 1e-9 && (distance < rival || nextDistance < rival))
            {
                matched += Counts(labelled) ? 1 : 0;
                label++;
                beat++;
                continue;
            }

            if (detected < labelled)
            {
                if (Counts(detected))
                {
                    extra.Add(detected);
                }

                beat++;
            }
            else
            {
                if (Counts(labelled))
                {
                    missed.Add(labelled);
                }

                label++;
            }
        }

        return new BeatScore(matched, extra, missed);
    }

    private static double At(ReadOnlySpan<double> times, int index) =>
        index < times.Length ? times[index] : double.PositiveInfinity;

    private static double At(List<double> times, int index) =>
        index < times.Count ? times[index] : double.PositiveInfinity;

    private static (List<double> Beats, Intervals Flutter) Split(IReadOnlyList<Annotation> labels)
    {
        List<double> beats = new(labels.Count);
        var flutter = new Intervals();
        double? onset = null;
        bool inOrder = true;
        foreach (var label in labels)
        {
            if (IsBeat(label))
            {
                inOrder &= beats.Count == 0 || label.Time >= beats[^1];
                beats.Add(label.Time);
            }
            else if (label.Label == "[")
            {
                onset ??= label.Time;
            }
            else if (label.Label == "]" && onset is { } since)
            {
                flutter.Add(since, label.Time);
                onset = null;
            }
        }

        if (onset is { } open)
        {
            flutter.Add(open, double.PositiveInfinity);
        }

        if (!inOrder)
        {
            beats.Sort();
        }

        return (beats, flutter);
    }
}
