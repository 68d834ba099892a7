using System.Numerics;
using System.Text.RegularExpressions;
using Nanowatt.Formats.Captures;
using Nanowatt.Formats.Tables;
using Nanowatt.Signals;

namespace Nanowatt.Formats.Responses;

/// <summary>
/// Takes gain, phase and noise from a table with a column of frequencies. Units are never guessed.
/// </summary>
internal sealed partial class TableSweeps
{
    private readonly CaptureSource source;
    private readonly IReadOnlyList<TableColumn> columns;
    private readonly List<double>[] values;

    private TableSweeps(CaptureSource source, TableFile table)
    {
        this.source = source;
        columns = table.Columns;
        values = [.. columns.Select(_ => new List<double>())];
        using var rows = table.Read();
        while (rows.Next())
        {
            source.CheckSize(values[0].Count, values.Length);
            for (int column = 0; column < values.Length; column++)
            {
                values[column].Add(columns[column].IsNumeric ? rows.Number(column) : double.NaN);
            }
        }
    }

    /// <summary>Whether a column is a frequency, and another a gain or a noise.</summary>
    public static bool Recognises(TableFile table) =>
        table.TimeColumn is null
        && table.Columns.Any(IsFrequency)
        && table.Columns.Any(column => IsGain(column) || IsNoise(column));

    public static FrequencySweeps Read(CaptureSource source, TableFile table, string? column)
    {
        table.Warnings.ToList().ForEach(source.Warn);
        var sweeps = new TableSweeps(source, table);
        return new FrequencySweeps(sweeps.Gain(column), sweeps.Noise());
    }

    private static string Heading(TableColumn column) => $"{column.Name} {column.Unit}".Trim().ToLowerInvariant();

    private static bool IsFrequency(TableColumn column) => FrequencyWord().IsMatch(column.Key);

    private static bool IsNoise(TableColumn column) => column.Key.Contains("noise", StringComparison.Ordinal);

    private static bool IsPhase(TableColumn column) => PhaseWord().IsMatch(Heading(column));

    private static bool IsGain(TableColumn column) =>
        !IsNoise(column) && !IsPhase(column) && GainWord().IsMatch(Heading(column));

    private double[] Frequencies()
    {
        int column = Where(IsFrequency)[0];
        string unit = columns[column].Unit;
        double scale = unit.Length == 0 ? 1 : Units.Factor(unit, "Hz") ?? throw Unclear(column, "(Hz) or (kHz)");
        return [.. values[column].Select(value => value * scale)];
    }

    private GainCurve? Gain(string? name)
    {
        int[] gains = Where(column =>
            name is null ? IsGain(column) : column.Name.Equals(name, StringComparison.OrdinalIgnoreCase)
        );
        if (gains.Length > 1 || (gains.Length == 0 && name is not null))
        {
            throw source.Error(
                "name the gain with --column. "
                    + $"{Spelling.Suggest(name ?? "gain", columns.Select(column => column.Name))}"
            );
        }

        if (gains is not [var gain])
        {
            return null;
        }

        string heading = Heading(columns[gain]);
        bool inDecibels = Decibels().IsMatch(heading);
        if (!inDecibels && !heading.Contains("v/v", StringComparison.Ordinal))
        {
            throw Unclear(gain, "(dB) or (V/V)");
        }

        double[]? radians = Where(IsPhase) is [var phase] ? Radians(phase) : null;
        var magnitudes = values[gain].Select(value => inDecibels ? Physics.AmplitudeFromDb(value) : value);
        var response = magnitudes.Select(
            (magnitude, row) => Complex.FromPolarCoordinates(magnitude, radians?[row] ?? 0)
        );
        return new GainCurve(Frequencies(), [.. response], radians is not null);
    }

    private double[] Radians(int column)
    {
        string heading = Heading(columns[column]);
        if (heading.Contains("rad", StringComparison.Ordinal))
        {
            return [.. values[column]];
        }

        bool inDegrees =
            heading.Contains("deg", StringComparison.Ordinal)
            || heading.Contains('°', StringComparison.Ordinal)
            || values[column].Exists(value => Math.Abs(value) > 2 * Math.PI);
        return inDegrees
            ? [.. values[column].Select(double.DegreesToRadians)]
            : throw Unclear(column, "(deg) or (rad)");
    }

    private NoiseCurve? Noise()
    {
        if (Where(IsNoise) is not [var column, ..])
        {
            return null;
        }

        string whole = $"{columns[column].Name} {columns[column].Unit}";
        bool atOutput = OutputWord().IsMatch(whole);
        var unit = Density().Match(whole);
        if (!unit.Success || atOutput == InputWord().IsMatch(whole))
        {
            throw Unclear(column, "'input noise (nV/rtHz)' or 'output noise (V^2/Hz)'");
        }

        double scale = Units.Factor(unit.Groups["volts"].Value, "V")!.Value;
        bool squared = unit.Groups["squared"].Success;
        return new NoiseCurve(
            Frequencies(),
            [.. values[column].Select(value => scale * (squared ? Math.Sqrt(value) : value))],
            atOutput
        );
    }

    private int[] Where(Func<TableColumn, bool> test)
    {
        int[] found = [.. Enumerable.Range(0, columns.Count).Where(index => test(columns[index]))];
        if (found.Select(index => columns[index]).FirstOrDefault(column => !column.IsNumeric) is { } text)
        {
            throw source.Error($"column '{text.Name}' holds text. Write plain numbers, with the unit in the heading.");
        }

        return found;
    }

    private NanowattException Unclear(int column, string examples) =>
        source.Error(
            $"the heading '{columns[column].Name}' does not say what its numbers are. Write it with {examples}."
        );

    [GeneratedRegex("^(f|freq|frequency|frequenz)(k?hz)?$")]
    private static partial Regex FrequencyWord();

    [GeneratedRegex(@"gain|\bmag|amplitude|(?<![a-z])v?db(?![a-z])")]
    private static partial Regex GainWord();

    [GeneratedRegex("(?<![a-z])v?db(?![a-z])")]
    private static partial Regex Decibels();

    [GeneratedRegex(@"phase|\bdeg|°")]
    private static partial Regex PhaseWord();

    [GeneratedRegex("(?<![a-z])(out|onoise|rto)", RegexOptions.IgnoreCase)]
    private static partial Regex OutputWord();

    [GeneratedRegex("(?<![a-z])(in|rti)", RegexOptions.IgnoreCase)]
    private static partial Regex InputWord();

    [GeneratedRegex(@"(?<![A-Za-z])(?<volts>[pnuµμm]?V)(rms)?((?<squared>\^?2|²) ?/ ?Hz| ?/ ?(√|sqrt|rt) ?\(?Hz)")]
    private static partial Regex Density();
}
