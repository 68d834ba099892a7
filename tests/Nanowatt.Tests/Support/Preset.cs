using Nanowatt.Chains;
using Nanowatt.Formats.Chains;
using Nanowatt.Results;
using Nanowatt.Runs;

namespace Nanowatt.Tests.Support;

internal static class Preset
{
    /// <summary>A preset with settings written as for --set.</summary>
    public static Chain With(string name, params string[] settings) =>
        settings
            .Select(setting => setting.Split('=', 2))
            .Aggregate(ChainFile.Load(name), (chain, setting) => chain.With(setting[0], setting[1]));

    /// <summary>Its run on its generated source.</summary>
    public static RunResult Run(string name, params string[] settings) => Simulator.Run(With(name, settings));

    /// <summary>A number that the result must have.</summary>
    public static double Figure(this RunResult result, string key) => result.Metrics.Figure(key);

    public static double Figure(this Metrics metrics, string key) =>
        metrics.Number(key) ?? throw new InvalidOperationException($"The result has no {key}.");

    /// <summary>Asserts that a value is within a share of the expected one.</summary>
    public static void Near(double expected, double actual, double share) =>
        Assert.Equal(expected, actual, Math.Abs(expected * share));
}
