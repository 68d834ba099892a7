using Nanowatt.Chains;
using Nanowatt.Parameters;

namespace Nanowatt.Circuits;

/// <summary>A block that computes on a <see cref="Datapath"/>.</summary>
internal abstract record LogicParameters : BlockParameters
{
    [Parameter("The supply of its logic on the chip; auto is the process's own.", Unit = "V", Min = 0.1, Max = 20)]
    public double? Supply { get; init; }
}
