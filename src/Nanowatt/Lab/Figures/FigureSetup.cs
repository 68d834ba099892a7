using Nanowatt.Benches;
using Nanowatt.Chains;
using Nanowatt.Results;
using Nanowatt.Runs;

namespace Nanowatt.Figures;

/// <summary>
/// The runs that give the model's value of a figure. Figures that hold the same setup object share its runs.
/// </summary>
/// <param name="Chain">The preset with the figure's settings.</param>
/// <param name="Bench">The flags of the test; its seed is not used.</param>
/// <param name="Dies">The number of dies, whose seeds count from 1.</param>
internal sealed record FigureSetup(Chain Chain, BenchOptions Bench, int Dies)
{
    /// <summary>Whether the chain is run on its generated signal, and not tested.</summary>
    public bool Runs { get; init; }

    /// <summary>The name of an experiment that replaces the test; null for none.</summary>
    public string? Experiment { get; init; }

    /// <summary>Makes a function from a seed to the metrics that hold these keys. It serves one thread.</summary>
    public Func<long, Metrics> Open(IReadOnlyCollection<string> keys)
    {
        var options = new RunOptions { Ideal = Bench.Ideal, Wanted = new WantedKeys(keys).Groups };
        if (Experiment is not null)
        {
            var experiment = Figures.Experiment.Named(Experiment);
            return seed => experiment.Run(Chain, options with { Seed = seed });
        }

        if (Runs)
        {
            return seed => Simulator.Run(Chain, null, options with { Seed = seed }).Metrics;
        }

        var session = new BenchSession(Chain, Bench, keys);
        return seed => session.Test(seed).Metrics;
    }
}
