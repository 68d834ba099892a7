using Nanowatt.Chains;
using Nanowatt.Parameters;

namespace Nanowatt.Circuits;

/// <summary>Who pays for a converter's reference, clock and input driver.</summary>
internal enum Counting
{
    /// <summary>
    /// The chip, if the converter is part of a system; the instruments, if it is alone or on the bench.
    /// </summary>
    Auto,
    Counted,
    External,
}

/// <summary>What the parameters of every converter circuit have.</summary>
internal abstract record ConverterParameters : BlockParameters
{
    [Parameter(
        "Whether the power counts its reference, clock and input driver. Auto counts them in a system, "
            + "and leaves them out, as papers do, for a converter alone or on the bench."
    )]
    public Counting Surroundings { get; init; }
}
