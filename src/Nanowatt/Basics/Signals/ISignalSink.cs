namespace Nanowatt.Signals;

/// <summary>Takes a signal piece by piece, to write, measure or plot it.</summary>
internal interface ISignalSink
{
    /// <summary>Takes the next piece; the final one has <see cref="Chunk.IsLast"/>.</summary>
    void Write(Chunk chunk);
}
