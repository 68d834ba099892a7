namespace Nanowatt.Chains;

/// <summary>
/// A kind of connection beside the signal, such as a chip's control lines. A block declares the ports that it
/// drives and listens to, so the wiring is known before anything is built.
/// </summary>
/// <param name="name">What it carries, as a diagram labels it.</param>
/// <param name="listener">The block to add if nothing listens; null for a port that needs no listener.</param>
internal abstract class Port(string name, string? listener)
{
    public string Name => name;

    public string? Listener => listener;
}

/// <summary>A port over which a block hands a <typeparamref name="T"/> to blocks below it.</summary>
internal sealed class Port<T>(string name, string? listener = null) : Port(name, listener)
    where T : class;

/// <summary>A wire from one block to another.</summary>
/// <param name="From">The block that drives it, or "source".</param>
/// <param name="To">The block that takes it.</param>
/// <param name="Carries">"signal", or what goes beside the signal, such as "registers".</param>
public sealed record Connection(string From, string To, string Carries)
{
    internal const string Signal = "signal";
}
