using Nanowatt.Signals;

namespace Nanowatt.Chains;

/// <summary>What a block is given when it is built.</summary>
public sealed class BlockContext
{
    private readonly Chain chain;
    private readonly int index;
    private readonly ChainBlock block;
    private readonly RunContext run;

    internal BlockContext(Chain chain, int index, SignalInfo input, RunContext run)
    {
        this.chain = chain;
        this.index = index;
        this.run = run;
        block = chain.Blocks[index];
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

    /// <summary>
    /// The parameters before --ideal changed them. Power follows from these, so that --ideal leaves it as it is.
    /// </summary>
    public T Design<T>()
        where T : BlockParameters => (T)block.Parameters;

    /// <summary>The account of one part of this block, in snake_case, as "comparator".</summary>
    public EnergyAccount Energy(string part) => run.Ledger.Account(Name, part);

    /// <summary>
    /// The meter of the data that this block makes or sends. The last block with one sets the chain's data rate.
    /// </summary>
    internal DataMeter Data() => run.DataMeter(Name);

    /// <summary>Reports trouble, with cause and remedy. Count while running, and warn once at the end.</summary>
    public void Warn(string message) => run.Warn($"{Name}: {message}");

    /// <summary>Puts a value on one of its <see cref="BlockParameters.Drives"/>.</summary>
    internal void Drive<T>(Port<T> port, T value)
        where T : class => run.Ports[(Name, Declared(port, block.Parameters.Drives))] = value;

    /// <summary>The value on one of its <see cref="BlockParameters.Listens"/>; null if nothing drives it.</summary>
    internal T? Listen<T>(Port<T> port)
        where T : class
    {
        string? driver = chain.DriverOf(index, Declared(port, block.Parameters.Listens));
        return driver is null ? null : (T)run.Ports[(driver, port)];
    }

    /// <summary>Whether a block above this one drives a port, or listens to it.</summary>
    internal bool IsUsedAbove(Port port) =>
        chain
            .Blocks.Take(index)
            .Any(above => above.Parameters.Drives.Contains(port) || above.Parameters.Listens.Contains(port));

    /// <summary>Reports the samples, if any, that lay outside the block's range.</summary>
    internal void WarnOfClipping(long clipped, long samples)
    {
        if (clipped > 0)
        {
            string share = Quantity.Format(100.0 * clipped / samples, "%", 2);
            Warn(
                Invariant($"{clipped:N0} of {samples:N0} samples ({share}) clipped. Lower the gain or widen the range.")
            );
        }
    }

    /// <summary>An error that names this block.</summary>
    public NanowattException Error(string causeAndRemedy) => new($"block '{Name}'", causeAndRemedy);

    private Port Declared(Port port, IReadOnlyList<Port> declared) =>
        declared.Contains(port)
            ? port
            : throw new InvalidOperationException($"{Name} has not declared the {port.Name}.");
}
