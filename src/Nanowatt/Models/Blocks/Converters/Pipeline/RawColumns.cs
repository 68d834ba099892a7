using Nanowatt.Signals;

namespace Nanowatt.Blocks.Converters.Pipeline;

/// <summary>
/// Raw codes as the columns of a table, a row for each conversion: `step`, `repeat`, `code1` and so on from 0,
/// `flash`, and `pn1`, `sn1` and so on as bits.
/// </summary>
internal sealed class RawColumns(Layout layout)
{
    public const int Step = 0;
    public const int Repeat = 1;

    /// <summary>Each column's name and highest value.</summary>
    public (string Name, int Highest)[] All { get; } =
    [
        ("step", layout.Steps),
        ("repeat", 1),
        .. layout.Stages.Select((shape, stage) => (Invariant($"code{stage + 1}"), 2 * shape.TopCode)),
        ("flash", layout.FlashLevels - 1),
        .. Enumerable
            .Range(1, layout.Split)
            .SelectMany(number => new[] { (Invariant($"pn{number}"), 1), (Invariant($"sn{number}"), 1) }),
    ];

    /// <summary>The column of the flash; those after it are PN and SN bits.</summary>
    public int Flash => Code(layout.Stages.Length);

    /// <summary>The signal of these columns, from that of the output codes.</summary>
    public SignalInfo Describe(SignalInfo codes)
    {
        int[] pins = [.. All.Select(column => 32 - int.LeadingZeroCount(column.Highest))];
        return codes with
        {
            Channels = [.. All.Select(column => column.Name)],
            TracksSource = false,
            Gain = 1,
            Offset = 0,
            Codes = new CodeScale(pins.Max(), 1, 0),
            BitsPerSample = pins.Average(),
        };
    }

    /// <summary>Writes a batch to the rows from <paramref name="first"/> on.</summary>
    public void Write(RawCodes raw, Chunk table, int first)
    {
        for (int n = 0, row = first; n < raw.Count; n++, row++)
        {
            table[Step][row] = raw.Step;
            table[Repeat][row] = raw.Step > 0 ? n % 2 : 0;
            table[Flash][row] = RawCodes.Flat(raw.Flash)[n];
            for (int stage = 0; stage < layout.Stages.Length; stage++)
            {
                table[Code(stage)][row] = RawCodes.Flat(raw.Codes[stage])[n] + layout.Stages[stage].TopCode;
            }

            for (int stage = 0; stage < layout.Split; stage++)
            {
                table[Pn(stage)][row] = RawCodes.Flat(raw.Pn[stage])[n] > 0 ? 1 : 0;
                table[Sn(stage)][row] = RawCodes.Flat(raw.Sn[stage])[n] > 0 ? 1 : 0;
            }
        }
    }

    /// <summary>Reads some rows of one step as a batch.</summary>
    public RawCodes Read(double[][] table, ReadOnlySpan<int> rows, RawCodes raw)
    {
        raw.Count = rows.Length;
        raw.Step = (int)table[Step][rows[0]];
        for (int n = 0; n < rows.Length; n++)
        {
            int row = rows[n];
            RawCodes.Flat(raw.Flash)[n] = (int)table[Flash][row];
            for (int stage = 0; stage < layout.Stages.Length; stage++)
            {
                RawCodes.Flat(raw.Codes[stage])[n] = (int)table[Code(stage)][row] - layout.Stages[stage].TopCode;
            }

            for (int stage = 0; stage < layout.Split; stage++)
            {
                bool dithers = layout.DitherOf(stage, raw.Step) != DitherMode.Off;
                int pn = table[Pn(stage)][row] > 0 ? 1 : -1;
                RawCodes.Flat(raw.Pn[stage])[n] = dithers ? pn : 0;
                RawCodes.Flat(raw.Sn[stage])[n] = table[Sn(stage)][row] > 0 ? 1 : -1;
            }
        }

        return raw;
    }

    private static int Code(int stage) => Repeat + 1 + stage;

    private int Pn(int stage) => Flash + 1 + (2 * stage);

    private int Sn(int stage) => Pn(stage) + 1;
}
