using Nanowatt.Signals;
using Nanowatt.Vitals.Apnea;
using Nanowatt.Vitals.Beats;

namespace Nanowatt.Formats.Tables;

/// <summary>Reads a table of labelled events: when each starts, how long it lasts or when it ends, and its kind.</summary>
internal sealed class EventTable
{
    private const string Remedy = "Head its columns start_s, duration_s, kind.";

    private readonly TableFile table;
    private readonly int? start;
    private readonly int? duration;
    private readonly int? end;
    private readonly int? label;
    private readonly bool countsSamples;

    public EventTable(TableFile table)
    {
        this.table = table;
        int? Named(params string[] stems) =>
            table.Find(
                (column, _) =>
                    column.Kind != CellKind.Date
                    && Array.Exists(stems, stem => column.Key.Contains(stem, StringComparison.Ordinal))
            );
        int? Exactly(params string[] keys) =>
            keys.Select(key => table.Find((column, _) => column.Key == key)).FirstOrDefault(found => found is not null);
        (duration, end) = (
            Named("duration") ?? Exactly("dur", "length"),
            Exactly("end", "ends", "endtime", "endsec", "stop", "stoptime", "offset", "to", "finish")
        );
        int? onset = Named("start", "onset", "begin") ?? Exactly("from");
        label =
            Exactly(
                "kind",
                "label",
                "event",
                "eventtype",
                "trialtype",
                "type",
                "annotation",
                "symbol",
                "description",
                "name"
            )
                is { } named
            && table.Columns[named].Kind != CellKind.Number
                ? named
                : table.Find((column, _) => column.Kind == CellKind.Text);
        if (label is { } headed && !NamesEvents(headed))
        {
            // Exports give a class, a scorer or a stage in the other columns of text.
            label = table.Find((column, index) => column.Kind == CellKind.Text && NamesEvents(index)) ?? label;
        }

        start = onset
            ?? table.Find(
                (column, index) =>
                    index != duration
                    && index != end
                    && column.Kind != CellKind.Date
                    && (TableFile.IsTime(column) || column.Kind == CellKind.Stamp)
            );
        if (start is null && Exactly("sample", "samples", "sampleno", "samplenumber", "sampleindex") is { } sample)
        {
            (start, countsSamples) = (sample, true);
        }

        // WFDB's rdann lists further numbers with each label.
        bool alone = TableRecording
            .Signals(table)
            .TrueForAll(column =>
                column == start
                || (table.Columns[column].Key is "sample" or "sub" or "chan" or "num" && Exactly("sub") is not null)
            );
        IsClear =
            table.HasHeader
            && start is not null
            && ((duration ?? end) is not null ? onset is not null || label is not null : label is not null && alone);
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
        var lengths = (duration ?? end) is { } second
            ? (
                second == end && table.Columns[second].Kind == CellKind.Stamp
                    ? starts.Beside(second)
                    : new TimeCells(table, second)
            )
            : null;
        double unit =
            countsSamples
            || table.Columns[first].Unit == "samples"
            || table.Columns[first].Key.EndsWith("sample", StringComparison.Ordinal)
                ? 1 / rate()
                : starts.Unit ?? 1;
        double lengthUnit = lengths?.Unit ?? (table.Columns[first].Kind == CellKind.Stamp ? 1 : unit);
        if (
            duration is not null
            && lengths!.Unit is null
            && table.Columns[first].Kind != CellKind.Stamp
            && starts.Unit is not (null or 1)
        )
        {
            warnings.Add(
                $"its durations name no unit, so they were taken to be in {table.Columns[first].Unit}, like the starts. If they are seconds, head them duration_s."
            );
        }

        List<Annotation> events = [];
        using var rows = table.Read();
        while (rows.Next())
        {
            double time = starts.Read(rows) * unit,
                length = (lengths?.Read(rows) ?? double.NaN) * lengthUnit;
            length =
                double.IsNaN(length) ? 0
                : duration is null ? length - time
                : length;
            string kind =
                label is { } column ? Csv.Unescape(rows.Text(column))
                : lengths is null ? "N"
                : "apnea";
            events.Add(
                rows.Text(first).IsEmpty || !(Math.Abs(time) < 1e12 || double.IsNaN(unit))
                    ? throw rows.Error("this event has no valid start. Fill it in, or remove the row.")
                : length is < 0 or > 1e12 ? throw rows.Error("this event ends before it starts. Correct the row.")
                : new Annotation(time, length, kind)
            );
            Limits.Check(table.Path, events.Count, Limits.Labels, "labels");
        }

        if (events.Count > 0)
        {
            Settle(events, starts, warnings);
        }

        bool stamped = table.Columns[first].Kind == CellKind.Stamp;
        return FileContents.OfLabels("events", events) with
        {
            Warnings = warnings,
            Start = starts.Stamps.Midnight,
            MayBeTimesOfDay = stamped,
        };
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

            warnings.Add(
                $"it has no headings, so its numbers were taken as the start{(duration is null ? "" : ends ? " and end" : " and duration")} in seconds. {Remedy}"
            );
        }

        if (label is null)
        {
            warnings.Add(
                $"no column gives the kind of event, so each was taken as {(events[0].Label == "N" ? "a beat" : "an apnea")}."
            );
        }
    }
}
