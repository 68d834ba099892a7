namespace Nanowatt.Signals;

/// <summary>
/// A piece of a signal: one row of values for each channel. Its owner fills it anew for each piece,
/// so a reader neither changes nor keeps it. It may be empty.
/// </summary>
public sealed class Chunk
{
    private readonly double[][] rows;
    private readonly int timeRow;
    private readonly int commonModeRow;
    private readonly int slopeRow;
    private int capacity;
    private double? bits;

    /// <summary>An empty piece of a signal.</summary>
    public Chunk(SignalInfo info)
    {
        Info = info;

        Channels = info.Channels.Count;
        int count = Channels;
        timeRow = info.Timing == Timing.Events ? count++ : -1;
        commonModeRow = info.HasCommonMode ? count++ : -1;
        slopeRow = info.HasSlope ? count : -1;
        rows = new double[info.HasSlope ? count + Channels : count][];
        Array.Fill(rows, []);
    }

    /// <summary>What the signal is.</summary>
    public SignalInfo Info { get; }

    /// <summary>How many channels it has.</summary>
    public int Channels { get; }

    /// <summary>Samples or events in each row.</summary>
    public int Length { get; private set; }

    /// <summary>
    /// How many samples or events came before this piece: the index for noise draws and for
    /// <see cref="SignalInfo.TimeOf"/>.
    /// </summary>
    public long Position { get; private set; }

    /// <summary>
    /// True for the final piece, with which a block gives up all that it still holds. The chain sets it.
    /// </summary>
    public bool IsLast { get; set; }

    /// <summary>The bits that this piece takes to send. A block with a variable-length code sets it.</summary>
    public double Bits
    {
        get => bits ?? Length * Channels * Info.BitsPerSample;
        set => bits = value;
    }

    /// <summary>The time of each event, in the recording's seconds, ascending.</summary>
    public Span<double> Times => rows[timeRow].AsSpan(0, Length);

    /// <summary>
    /// The voltage common to both inputs of every channel, where <see cref="SignalInfo.HasCommonMode"/>.
    /// </summary>
    internal Span<double> CommonMode => rows[commonModeRow].AsSpan(0, Length);

    /// <summary>
    /// The first channel's change per second, where <see cref="SignalInfo.HasSlope"/>: a test tone knows it exactly.
    /// </summary>
    internal Span<double> Slope => SlopeOf(0);

    /// <summary>Every row: the channels, then whichever of times, common mode and slopes there are.</summary>
    internal int Rows => rows.Length;

    /// <summary>A channel's values.</summary>
    public Span<double> this[int channel] => rows[channel].AsSpan(0, Length);

    /// <summary>Any channel's <see cref="Slope"/>.</summary>
    internal Span<double> SlopeOf(int channel) => rows[slopeRow + channel].AsSpan(0, Length);

    /// <summary>Starts the next piece. Its values are undefined until they are written.</summary>
    public Chunk Begin(int length = 0)
    {
        Position += Length;
        Length = 0;
        bits = null;
        Resize(length);
        return this;
    }

    /// <summary>Changes this piece's length and keeps its values.</summary>
    public void Resize(int length)
    {
        if (length > capacity)
        {
            capacity = Math.Max(length, 2 * capacity);
            for (int row = 0; row < rows.Length; row++)
            {
                double[] grown = RowPool.Take(capacity);
                rows[row].AsSpan(0, Length).CopyTo(grown);
                rows[row] = grown;
            }
        }

        Length = length;
    }

    /// <summary>Appends a sample to a one-channel signal.</summary>
    public void Add(double value)
    {
        Resize(Length + 1);
        rows[0][Length - 1] = value;
    }

    /// <summary>Appends an event to a one-channel signal.</summary>
    public void AddEvent(double time, double value)
    {
        Add(value);
        rows[timeRow][Length - 1] = time;
    }
}
