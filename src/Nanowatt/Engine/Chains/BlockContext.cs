using Nanowatt.Signals;

namespace Nanowatt.Chains;

/// <summary>What a block is given when it is built.</summary>
public sealed class BlockContext
{
    private readonly ChainBlock block;
    private readonly RunContext run;

    internal BlockContext(ChainBlock block, SignalInfo input, RunContext run)
    {
        this.block = block;
        this.run = run;
        Input = input;
        Random = new NoiseStream((ulong)run.Seed).Fork(block.Name);
    }

    /// <summary>The block's name in the chain.</summary>
    public string Name => block.Name;

    /// <summary>The signal that it will get.</summary>
    public SignalInfo Input { get; }

    /// <summary>What all blocks of the run share.</summary>
    internal RunContext Run => run;

    /// <summary>The block's own random numbers on this die. Fork a stream for each mismatch and each noise.</summary>
    public NoiseStream Random { get; }

    /// <summary>True under --ideal, which also turns off what no parameter does, such as kT/C noise.</summary>
    public bool Ideal => run.Ideal;

    /// <summary>The parameters before --ideal changed them. Power follows from these, so that --ideal leaves it as it is.</summary>
    public T Design<T>()
        where T : BlockParameters => (T)block.Parameters;

    /// <summary>The account of one part of this block, in snake_case, as "comparator".</summary>
    public EnergyAccount Energy(string part) => run.Ledger.Account(Name, part);

    /// <summary>The meter of the data that this block makes or sends. The last block with one sets the chain's data rate.</summary>
    internal DataMeter Data() => run.DataMeter(Name);

    /// <summary>Reports trouble, with cause and remedy. Count while running, and warn once at the end.</summary>
    public void Warn(string message) => run.Warn($"{Name}: {message}");

    /// <summary>Reports the samples, if any, that lay outside the block's range.</summary>
    internal void WarnOfClipping(long clipped, long samples)
    {
        if (clipped > 0)
        {
            Warn(
                Invariant(
                    $"{clipped:N0} of {samples:N0} samples ({Quantity.Format(100.0 * clipped / samples, "%", 2)}) clipped. Lower the gain or widen the range."
                )
            );
        }
    }

    /// <summary>An error that names this block.</summary>
    public NanowattException Error(string causeAndRemedy) => new($"block '{Name}'", causeAndRemedy);
}
