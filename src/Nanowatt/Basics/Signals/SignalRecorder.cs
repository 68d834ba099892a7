namespace Nanowatt.Signals;

/// <summary>Keeps a whole signal in memory, for measurements on short runs.</summary>
internal sealed class SignalRecorder(SignalInfo info) : ISignalSink
{
    /// <summary>All that was written so far, as one piece.</summary>
    public Chunk Signal { get; } = new(info);

    public void Write(Chunk chunk)
    {
        int start = Signal.Length;
        Signal.Resize(start + chunk.Length);
        for (int row = 0; row < Signal.Rows; row++)
        {
            chunk[row].CopyTo(Signal[row][start..]);
        }
    }
}
