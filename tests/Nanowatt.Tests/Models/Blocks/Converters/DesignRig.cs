using Nanowatt.Benches;
using Nanowatt.Chains;
using Nanowatt.Formats.Chains;
using Nanowatt.Results;

namespace Nanowatt.Tests.Models.Blocks.Converters;

/// <summary>A preset on the bench, with settings written as "key=value key=value".</summary>
internal static class DesignRig
{
    public static Chain Load(string preset, string settings) =>
        settings
            .Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .Select(setting => setting.Split('='))
            .Aggregate(Presets.Load(preset), (chain, setting) => chain.With(setting[0], setting[1]));

    public static Metrics Test(string preset, double? tone, string settings) =>
        VirtualBench
            .Test(
                Load(preset, settings),
                new BenchOptions
                {
                    Tone = tone,
                    Samples = 16384,
                    HitsPerCode = 0,
                }
            )
            .Metrics;

    /// <summary>The rules that it breaks.</summary>
    public static string[] Rules(Metrics metrics) =>
        [.. metrics.Items("violations").Select(violation => violation.Text("rule")!)];
}
