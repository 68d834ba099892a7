using Nanowatt.Chains;
using Nanowatt.Results;
using Nanowatt.Signals;

namespace Nanowatt.Vitals.Apnea;

/// <summary>The events of a night, their index and grade, and the scores where the recording has labels.</summary>
/// <param name="Found">In order of time; in a total, recording after recording.</param>
/// <param name="Duration">The seconds that were run.</param>
/// <param name="Valid">Those of them that count towards the index.</param>
/// <param name="Score">Of all events, whatever their kind.</param>
/// <param name="ApneaScore">Of the found apneas against the labelled apneas.</param>
internal partial record ApneaFinding(
    IReadOnlyList<BreathingEvent> Found,
    double Duration,
    double Valid,
    EventScore? Score,
    EventScore? ApneaScore
) : Finding
{
    public override string Key => "apnea";

    public override bool IsClinical => true;

    /// <summary>What confirmed the hypopneas, in words.</summary>
    public string? HypopneaRule { get; init; }

    /// <summary>Where the run starts, and what was left out of it; null in a total.</summary>
    public (double Start, Intervals Excluded)? Night { get; init; }

    /// <summary>Per hour of valid recording. A flow signal does not show how much of that was sleep.</summary>
    public double EventsPerHour => PerHour(Found.Count);

    public string? Severity => SeverityOf(EventsPerHour);

    public override Line Headline =>
        new("Event index", Severity is null ? "n/a" : $"{Quantity.Fixed(EventsPerHour, "/h")}, {Severity}");

    public override IReadOnlyList<Annotation> Events =>
        [.. Found.Select(found => new Annotation(found.Start, found.Duration, found.Name))];

    private int Apneas => Found.Count(IsApnea);

    /// <summary>The AASM's grades.</summary>
    public static string? SeverityOf(double eventsPerHour) =>
        eventsPerHour switch
        {
            < 5 => "normal",
            < 15 => "mild",
            < 30 => "moderate",
            >= 30 => "severe",
            _ => null,
        };

    public static ApneaFinding Of(List<BreathingEvent> found, Intervals excluded, RunContext run)
    {
        bool InRun(BreathingEvent label)
        {
            double middle = ((label.Start + label.End) / 2) - run.Start;
            return middle >= 0 && middle <= run.Duration && !run.Gaps.Contains(middle + run.Start);
        }

        var labelled = run.Reference?.Select(BreathingEvent.From).OfType<BreathingEvent>().Where(InRun).ToList();
        double valid = excluded.Duration < run.Duration * (1 - 1e-9) ? run.Duration - excluded.Duration : 0;
        return new ApneaFinding(
            found,
            run.Duration,
            valid,
            labelled is null ? null : EventScore.Of(found, labelled),
            labelled is null ? null : EventScore.Of(found.FindAll(IsApnea), labelled.FindAll(IsApnea))
        )
        {
            Night = (run.Start, excluded),
        };
    }

    public override void Write(Metrics group)
    {
        group
            .Set("events_per_hour", EventsPerHour)
            .Set("severity", Severity)
            .Set("valid_s", Valid)
            .Set("excluded_s", Duration - Valid)
            .Set("apneas", Apneas)
            .Set("hypopneas", Found.Count - Apneas)
            .Set("hypopnea_rule", HypopneaRule);
        EventScore.Write(Score, group);
        EventScore.Write(ApneaScore, group.Group("apneas_only").Set("events_per_hour", PerHour(Apneas)));
        group.Set(
            "events",
            Found.Select(found =>
                new Metrics().Set("start_s", found.Start).Set("duration_s", found.Duration).Set("kind", found.Name)
            )
        );
    }

    public override IEnumerable<Line> Describe()
    {
        yield return Index();
        yield return new Line(
            "",
            Invariant($"apneas {Apneas:N0}, hypopneas {Found.Count - Apneas:N0} ({HypopneaRule})")
        );
        if (Score is not null && ApneaScore is not null)
        {
            yield return new Line("", $"labelled apneas: {ApneaScore.Describe()}; all events: {Score.Describe()}");
        }
    }

    public override Finding Pool(IReadOnlyList<Finding> findings)
    {
        var runs = findings.Cast<ApneaFinding>().ToList();
        return this with
        {
            Found = [.. runs.SelectMany(run => run.Found)],
            Duration = runs.Sum(run => run.Duration),
            Valid = runs.Sum(run => run.Valid),
            Score = EventScore.Sum(runs.Select(run => run.Score)),
            ApneaScore = EventScore.Sum(runs.Select(run => run.ApneaScore)),
            HypopneaRule = HypopneaRule is null
                ? null
                : string.Join(" or ", runs.Select(run => run.HypopneaRule).Distinct()),
            Night = null,
        };
    }

    protected Line Index()
    {
        if (Severity is null)
        {
            return Headline with { Text = "n/a: no valid recording" };
        }

        string index = $"{Quantity.Fixed(EventsPerHour, "")} per hour of valid recording (not of sleep)";
        string excluded = Duration - Valid >= 1 ? $", {Quantity.Duration(Duration - Valid)} excluded" : "";
        return Headline with { Text = $"{index}: {Severity}; {Quantity.Duration(Valid)} valid{excluded}" };
    }

    private static bool IsApnea(BreathingEvent found) => found.Kind == EventKind.Apnea;

    private double PerHour(int events) => Valid > 0 ? 3600.0 * events / Valid : double.NaN;
}
