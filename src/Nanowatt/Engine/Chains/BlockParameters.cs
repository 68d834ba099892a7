using Nanowatt.Parameters;
using Nanowatt.Processes;
using Nanowatt.Signals;

namespace Nanowatt.Chains;

/// <summary>
/// The parameters of one type of block. A subclass with <see cref="BlockTypeAttribute"/> is known to every command.
/// </summary>
public abstract record BlockParameters : ParameterSet
{
    /// <summary>The timing of the signal that it takes; null for either.</summary>
    public virtual Timing? InputTiming => Timing.Uniform;

    /// <summary>The unit of the signal that it takes, as "V"; null for any.</summary>
    public virtual string? InputUnit => null;

    /// <summary>Whether it handles more than one channel. If not, the chain hands it the first.</summary>
    public virtual bool TakesManyChannels => false;

    /// <summary>
    /// The least rate at which its analog circuit can be simulated. The chain interpolates a slower input by a whole
    /// factor.
    /// </summary>
    public virtual double MinimumInputRate => 0;

    /// <summary>The clock at which the chain samples its input for it, with no filter; null for none.</summary>
    public virtual double? SamplingClock => null;

    /// <summary>The ports on which it tells the blocks below it something beside the signal.</summary>
    internal virtual IReadOnlyList<Port> Drives => [];

    /// <summary>The ports of blocks above it that it listens to.</summary>
    internal virtual IReadOnlyList<Port> Listens => [];

    /// <summary>
    /// The source of a chain file that has this block and names no source, as ECG for a beat detector; null if any will
    /// do.
    /// </summary>
    internal virtual SourceParameters? UsualSource => null;

    /// <summary>How the bench drives it; null for a block that is neither a converter nor a front end.</summary>
    public virtual BenchSetup? Bench => null;

    /// <summary>
    /// The same block with its calibration off, for the bench's "before" figures; null if it has none.
    /// </summary>
    internal virtual BlockParameters? WithoutCalibration() => null;

    /// <summary>
    /// What `optimize` may choose when it is given no --vary, each written as for that flag but without the block's
    /// name: "bits=6..14", "bias_current=1n..100u".
    /// </summary>
    public virtual IEnumerable<string> Free(Process process) => [];

    /// <summary>Draws one die, ready to run. Under --ideal it is called on the idealised parameters.</summary>
    public abstract Block Build(BlockContext context);
}
