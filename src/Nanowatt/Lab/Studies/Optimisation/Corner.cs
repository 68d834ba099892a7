using Nanowatt.Chains;

namespace Nanowatt.Studies.Optimisation;

/// <summary>A process corner at a temperature in °C.</summary>
internal sealed record Corner(string Name, double Temperature)
{
    public static Corner Of(Chain chain) =>
        new(chain.ProcessSettings.Corner.ToLowerInvariant(), chain.ProcessSettings.Temperature);

    /// <summary>The corners at which a study's design must hold, beside its own.</summary>
    public static IEnumerable<Corner> Others(Study study, Chain chain) =>
        study.Corners
            ? chain
                .ProcessSettings.Technology.Corners.SelectMany(
                    _ => study.Temperatures.Distinct(),
                    (name, temperature) => new Corner(name, temperature)
                )
                .Where(corner => corner != Of(chain))
            : [];

    public override string ToString() => Invariant($"{Name}, {Temperature:0.#} °C");
}
