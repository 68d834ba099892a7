using Nanowatt.Results;
using Nanowatt.Signals;

namespace Nanowatt.Chains;

/// <summary>One die's circuit, or one detector, for one run. It keeps its state from piece to piece.</summary>
public abstract class Block
{
    /// <summary>
    /// What it puts out. A block that passes its input on, as a radio does, gives its input's very object.
    /// </summary>
    public abstract SignalInfo Output { get; }

    /// <summary>
    /// The parameters that hold what it learned, such as calibration coefficients, for --save-model; null if it learns
    /// nothing.
    /// </summary>
    internal virtual BlockParameters? Learned => null;

    /// <summary>
    /// Takes the next piece and returns the output that it completes: a chunk of its own, of any length, or the input
    /// itself. The output does not depend on how the input is cut into pieces. With <see cref="Chunk.IsLast"/> it
    /// flushes, books the rest of its energy and gives its warnings.
    /// </summary>
    public abstract Chunk Process(Chunk input);

    /// <summary>
    /// What it found. Called once, after every block has had its last piece, so the energy ledger is complete.
    /// </summary>
    public virtual IEnumerable<Finding> Findings() => [];
}
