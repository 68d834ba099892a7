using Nanowatt.Signals;
using Nanowatt.Vitals.Apnea;
using Nanowatt.Vitals.Beats;

namespace Nanowatt.Formats.Tables;

/// <summary>
/// Reads a table of labelled events: when each starts, how long it lasts or when it ends, and its kind.
/// </summary>
internal sealed class EventTable
{
    private const string Remedy = "Head its columns start_s, duration_s, kind.";

    private static readonly string[] LabelKeys =
    [
        "kind",
        "label",
        "event",
        "eventtype",
        "trialtype",
        "type",
        "annotation",
        "symbol",
        "description",
        "name",
    ];

    private readonly TableFile table;
    private readonly int? start;
    private readonly int? duration;
    private readonly int? end;
    private readonly int? label;
    private readonly bool countsSamples;

    public EventTable(TableFile table)
    {
        this.table = table;
        duration = Named("duration") ?? Exactly("dur", "length");
        end = Exactly("end", "ends", "endtime", "endsec", "stop", "stoptime", "offset", "to", "finish");
        label = FindLabel();
        int? onset = Named("start", "onset", "begin") ?? Exactly("from");
        start = onset ?? table.Find(MayBeStart);
        if (start is null && Exactly("sample", "samples", "sampleno", "samplenumber", "sampleindex") is { } sample)
        {
            start = sample;
            countsSamples = true;
        }

        // WFDB's rdann lists further numbers with each label.
        bool IsFromRdann(int column) =>
            table.Columns[column].Key is "sample" or "sub" or "chan" or "num" && Exactly("sub") is not null;
        bool alone = TableRecording.Signals(table).TrueForAll(column => column == start || IsFromRdann(column));
        bool lasts = (duration ?? end) is not null;
        bool showsEvents = lasts ? onset is not null || label is not null : label is not null && alone;
        IsClear = table.HasHeader && start is not null && showsEvents;
        if (!table.HasHeader && table.HasData)
        {
            start = table.Find((column, _) => column.Kind is CellKind.Number or CellKind.Stamp);
            duration = table.Find((column, index) => index > start && column.Kind is CellKind.Number or CellKind.Stamp);
        }
    }

    /// <summary>Whether the headings show a table of events, and not one of samples.</summary>
    public bool IsClear { get; }

    /// <summary>Reads the events.</summary>
    /// <param name="rate">Gives the rate at which a column of sample numbers counts.</param>
    public FileContents Read(Func<double> rate)
    {
        List<string> warnings = [.. table.Warnings];
        if (start is not { } first)
        {
            return table.Columns.Count == 0
                ? FileContents.OfLabels("events", [])
                : throw new NanowattException(table.Path, $"no column gives the events' start. {Remedy}");
        }

        TimeCells starts = new(table, first);
        var lengths = Lengths(starts);
        var heading = table.Columns[first];
        bool stamped = heading.Kind == CellKind.Stamp;
        bool inSamples =
            countsSamples || heading.Unit == "samples" || heading.Key.EndsWith("sample", StringComparison.Ordinal);
        double unit = inSamples ? 1 / rate() : starts.Unit ?? 1;
        double lengthUnit = lengths?.Unit ?? (stamped ? 1 : unit);
        if (duration is not null && lengths!.Unit is null && !stamped && starts.Unit is not (null or 1))
        {
            warnings.Add(
                $"its durations name no unit, so they were taken to be in {heading.Unit}, like the starts. "
                    + "If they are seconds, head them duration_s."
            );
        }

        string usualKind = lengths is null ? "N" : "apnea";
        List<Annotation> events = [];
        using var rows = table.Read();
        while (rows.Next())
        {
            double time = starts.Read(rows) * unit;
            double length = Length(time, (lengths?.Read(rows) ?? double.NaN) * lengthUnit);
            if (rows.Text(first).IsEmpty || !(Math.Abs(time) < 1e12 || double.IsNaN(unit)))
            {
                throw rows.Error("this event has no valid start. Fill it in, or remove the row.");
            }

            if (length is < 0 or > 1e12)
            {
                throw rows.Error("this event ends before it starts. Correct the row.");
            }

            string kind = label is { } column ? Csv.Unescape(rows.Text(column)) : usualKind;
            events.Add(new Annotation(time, length, kind));
            Limits.Check(table.Path, events.Count, Limits.Labels, "labels");
        }

        if (events.Count > 0)
        {
            Settle(events, starts, warnings);
        }

        return FileContents.OfLabels("events", events) with
        {
            Warnings = warnings,
            Start = starts.Stamps.Midnight,
            MayBeTimesOfDay = stamped,
        };
    }

    // The first column, other than of dates, whose heading holds one of these stems.
    private int? Named(params string[] stems) =>
        table.Find(
            (column, _) =>
                column.Kind != CellKind.Date
                && Array.Exists(stems, stem => column.Key.Contains(stem, StringComparison.Ordinal))
        );

    // The column of the first of these headings that the table has.
    private int? Exactly(params string[] keys) =>
        keys.Select(key => table.Find((column, _) => column.Key == key)).FirstOrDefault(found => found is not null);

    private bool MayBeStart(TableColumn column, int index) =>
        index != duration
        && index != end
        && column.Kind != CellKind.Date
        && (TableFile.IsTime(column) || column.Kind == CellKind.Stamp);

    private int? FindLabel()
    {
        int? found =
            Exactly(LabelKeys) is { } named && table.Columns[named].Kind != CellKind.Number
                ? named
                : table.Find((column, _) => column.Kind == CellKind.Text);
        if (found is null || NamesEvents(found.Value))
        {
            return found;
        }

        // Exports give a class, a scorer or a stage in the other columns of text.
        return table.Find((column, index) => column.Kind == CellKind.Text && NamesEvents(index)) ?? found;
    }

    // The column of durations or ends; null if there is neither.
    private TimeCells? Lengths(TimeCells starts)
    {
        if ((duration ?? end) is not { } column)
        {
            return null;
        }

        bool onSameClock = column == end && table.Columns[column].Kind == CellKind.Stamp;
        return onSameClock ? starts.Beside(column) : new TimeCells(table, column);
    }

    private double Length(double time, double durationOrEnd)
    {
        if (double.IsNaN(durationOrEnd))
        {
            return 0;
        }

        return duration is null ? durationOrEnd - time : durationOrEnd;
    }

    private bool NamesEvents(int column) =>
        table
            .FirstTexts(column)
            .Select(text => new Annotation(0, 0, text))
            .Any(cell => BreathingEvent.From(cell) is not null || BeatScore.IsBeat(cell));

    private void Settle(List<Annotation> events, TimeCells starts, List<string> warnings)
    {
        if (starts.IsAmbiguous)
        {
            warnings.Add("its times were taken as minutes and seconds. Write hours as h:mm:ss.");
        }

        if (!table.HasHeader)
        {
            // Audacity's label files give each event's end.
            bool ends = duration is not null && events.TrueForAll(found => found.Duration >= found.Time);
            for (int index = 0; ends && index < events.Count; index++)
            {
                events[index] = events[index] with { Duration = events[index].Duration - events[index].Time };
            }

            string both = ends ? "start and end" : "start and duration";
            string meaning = duration is null ? "start" : both;
            warnings.Add($"it has no headings, so its numbers were taken as the {meaning} in seconds. {Remedy}");
        }

        if (label is null)
        {
            string kind = events[0].Label == "N" ? "a beat" : "an apnea";
            warnings.Add($"no column gives the kind of event, so each was taken as {kind}.");
        }
    }
}
