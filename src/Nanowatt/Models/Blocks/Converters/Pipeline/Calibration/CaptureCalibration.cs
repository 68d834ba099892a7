using Nanowatt.Chains;

namespace Nanowatt.Blocks.Converters.Pipeline.Calibration;

/// <summary>
/// Calibrates a captured table of <see cref="RawColumns"/>: its held pairs give the coefficients, and its normal
/// conversions the codes to measure.
/// </summary>
internal sealed class CaptureCalibration
{
    private readonly PipelineParameters parameters;
    private readonly Layout layout;
    private readonly RawColumns columns;
    private readonly double[][] table;
    private readonly List<string> warnings = [];

    public CaptureCalibration(
        PipelineParameters parameters,
        IReadOnlyList<string> names,
        IReadOnlyList<double[]> values
    )
    {
        if (parameters.Conflict() is { } conflict)
        {
            throw new NanowattException(conflict);
        }

        this.parameters = parameters with { RawOutput = false };
        layout = new Layout(parameters);
        columns = new RawColumns(layout);
        table = ReadTable(names, values);
    }

    private double[] Steps => table[RawColumns.Step];

    public DecodedCapture Decode(bool keepsTraces)
    {
        var calibrator = new Calibrator(parameters, layout)
        {
            KeepsHistory = keepsTraces || parameters.SfdrGoal is not null,
        };
        var raw = new RawCodes(layout);
        for (int step = 1; step <= layout.Steps && parameters.Calibrates; step++)
        {
            foreach (int[] rows in HeldSamples(step).SelectMany(row => new[] { row, row + 1 }).Chunk(RawCodes.Length))
            {
                calibrator.Calibrate(columns.Read(table, rows, raw));
            }
        }

        var (measured, held) = RowsToMeasure();
        var nominal = new Corrector(layout, parameters.Bits, []);
        double[] codes = new double[measured.Length];
        double[] uncalibrated = new double[measured.Length];
        for (int first = 0; first < measured.Length; first += RawCodes.Length)
        {
            columns.Read(table, measured.AsSpan(first, Math.Min(RawCodes.Length, measured.Length - first)), raw);
            calibrator.Convert(raw);
            calibrator.Corrector.WriteCodes(codes.AsSpan(first, raw.Count));
            nominal.Correct(raw);
            nominal.WriteCodes(uncalibrated.AsSpan(first, raw.Count));
        }

        Judge(calibrator);
        double rate = parameters.SampleRate / (held ? 2 : 1);
        var decoded = new DecodedCapture(codes, uncalibrated, parameters.Bits, rate) { Warnings = warnings };
        if (!parameters.Calibrates)
        {
            return decoded;
        }

        return decoded with
        {
            Finding = CalibrationFinding.Of(parameters, calibrator, keepsTraces, Probe, Probe),
            Updated = parameters with { Coefficients = calibrator.Corrector.Coefficients },
        };

        SfdrProbe Probe()
        {
            var batches = measured.Take(SfdrProbe.Samples).Chunk(RawCodes.Length);
            return new SfdrProbe(
                parameters,
                [.. batches.Select(rows => columns.Read(table, rows, new RawCodes(layout)))],
                null
            );
        }
    }

    // Puts the capture's columns in the order of RawColumns.
    private double[][] ReadTable(IReadOnlyList<string> names, IReadOnlyList<double[]> values)
    {
        // A heading may go on after the name, with a unit or a bus width.
        List<string> found =
        [
            .. names.Select(heading => heading.Trim().Split(' ', '(', '[', '<')[0].ToLowerInvariant()),
        ];
        string extra = Invariant($"code{layout.Stages.Length + 1}");
        string undithered = Invariant($"pn{layout.Split + 1}");
        if (found.Find(heading => heading == extra || heading == undithered) is { } unknown)
        {
            throw new NanowattException(
                $"it has a column '{unknown}', which this converter does not put out. "
                    + "Set `stages` and `calibrated_stages` as on the chip."
            );
        }

        // A capture of normal conversions alone needs neither of the two columns that mark the calibration.
        bool marked = found.Contains("step") || found.Contains("repeat");
        var ordered = new double[columns.All.Length][];
        for (int column = 0; column < ordered.Length; column++)
        {
            string name = columns.All[column].Name;
            int at = found.IndexOf(name);
            if (at >= 0)
            {
                ordered[column] = Checked(values[at], column);
            }
            else if (column <= RawColumns.Repeat && !marked && values.Count > 0)
            {
                ordered[column] = new double[values[0].Length];
            }
            else
            {
                string all = string.Join(", ", columns.All.Select(known => known.Name));
                throw new NanowattException($"it has no column '{name}'. A raw capture of this converter has {all}.");
            }
        }

        return ordered;
    }

    private double[] Checked(double[] values, int column)
    {
        var (name, highest) = columns.All[column];
        bool isBit = column > columns.Flash;
        int lowest = isBit ? -1 : 0;
        int row = Array.FindIndex(values, value => !(double.IsInteger(value) && value >= lowest && value <= highest));
        if (row < 0)
        {
            return values;
        }

        string wrong = double.IsNaN(values[row]) ? "empty" : Invariant($"{values[row]}");
        throw new NanowattException(
            Invariant($"sample {row + 1} of column '{name}' is {wrong}, ")
                + Invariant($"but it takes whole numbers from 0 to {highest}. ")
                + "Mend the capture, or set `stages`, `flash_bits` and `calibrated_stages` as on the chip."
        );
    }

    // The first row of each whole pair, so that a capture may begin or end between the two.
    private IEnumerable<int> HeldSamples(int step) =>
        Enumerable
            .Range(0, Math.Max(0, Steps.Length - 1))
            .Where(row =>
                Steps[row] == step
                && Steps[row + 1] == step
                && table[RawColumns.Repeat][row] == 0
                && table[RawColumns.Repeat][row + 1] == 1
            );

    // A spectrum needs an unbroken stretch. Held samples are one too, at half the rate.
    private (int[] Rows, bool Held) RowsToMeasure()
    {
        int step = Steps.Contains(0) ? 0 : layout.Steps;
        int stride = step == 0 ? 1 : 2;
        int[] rows =
            step == 0 ? [.. Enumerable.Range(0, Steps.Length).Where(row => Steps[row] == 0)] : [.. HeldSamples(step)];
        var longest = LongestStretch(rows, stride);

        if (rows.Length == 0)
        {
            throw new NanowattException(
                "it has no normal conversions (step 0) and no held pairs of "
                    + $"the last step ({layout.Steps}) to measure. Capture for longer."
            );
        }

        if (step > 0)
        {
            warnings.Add(
                "it has no normal conversions (step 0), "
                    + "so the held samples of the last step are measured, at half the rate."
            );
        }

        if (longest.Count < rows.Length)
        {
            warnings.Add(
                "the conversions to measure are in several stretches; the longest is taken, "
                    + Invariant($"{longest.Count:N0} from sample {rows[longest.First] + 1:N0} on.")
            );
        }

        return (rows[longest.First..(longest.First + longest.Count)], step > 0);
    }

    private static (int First, int Count) LongestStretch(int[] rows, int stride)
    {
        (int First, int Count) longest = (0, 0);
        int first = 0;
        for (int i = 0; i < rows.Length; i++)
        {
            if (i > 0 && rows[i] != rows[i - 1] + stride)
            {
                first = i;
            }

            if (i + 1 - first > longest.Count)
            {
                longest = (first, i + 1 - first);
            }
        }

        return longest;
    }

    private void Judge(Calibrator calibrator)
    {
        if (calibrator.Diverged)
        {
            throw new NanowattException(
                "the residues do not follow the dither bits. Check that PN and SN have the right polarity, "
                    + "and that all columns of a row belong to one conversion."
            );
        }

        if (calibrator.Starvation() is { } starvation)
        {
            warnings.Add(starvation);
        }
        else if (
            parameters.Calibrates
            && !parameters.Tracks
            && calibrator.Foreground.Samples == 0
            && parameters.Coefficients.Count == 0
        )
        {
            warnings.Add(
                "it has no held pairs (step above 0, with repeat 0 and then 1), so it is decoded with the "
                    + "nominal weights. Capture the calibration too, or give a chain with saved coefficients."
            );
        }
    }
}
