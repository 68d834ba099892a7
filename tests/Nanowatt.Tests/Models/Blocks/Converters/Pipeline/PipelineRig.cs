using Nanowatt.Benches;
using Nanowatt.Blocks.Converters.Pipeline;
using Nanowatt.Chains;
using Nanowatt.Formats.Chains;
using Nanowatt.Results;
using Nanowatt.Sources;

namespace Nanowatt.Tests.Models.Blocks.Converters.Pipeline;

internal static class PipelineRig
{
    /// <summary>
    /// A 12-bit converter with no error worth naming, so that a test can add one. No process could build it.
    /// </summary>
    public static PipelineParameters Clean { get; } =
        new()
        {
            Range = 2,
            Mismatch = 0,
            Noise = [-140],
            AmplifierGain = [],
            SampleRate = 1e6,
            AmplifierCurrent = [10],
            Bias = 100,
            Supply = 5,
            AmplifierEfficiency = 2,
            Inversion = 0,
            AmplifierOffset = 0,
            Distortion = [0],
            ComparatorOffset = 0,
            FlashOffset = 0,
            FlashNoise = 0,
            Jitter = 0,
            SwitchResistance = 0,
            DeadTime = 1e-9,
            ComparatorCapacitance = 60e-15,
        };

    public static PipelineParameters Preset(string name) => (PipelineParameters)Presets.Load(name).Blocks[0].Parameters;

    public static Metrics Test(PipelineParameters design, double? tone = null, double? dbfs = null, long die = 1) =>
        VirtualBench
            .Test(
                new Chain("rig", new SineSource(), [new ChainBlock("dut", design)]),
                new BenchOptions
                {
                    Seed = die,
                    Tone = tone,
                    Amplitude = dbfs,
                    Samples = 16384,
                    HitsPerCode = 0,
                }
            )
            .Metrics;

    public static double Sndr(PipelineParameters design, double? tone = null, double? dbfs = null, long die = 1) =>
        Test(design, tone, dbfs, die).Number("sndr_db")!.Value;

    /// <summary>Uniform random volts over 99 % of a 2 V range, which single precision holds exactly.</summary>
    public static double[] Uniform(int count, int seed = 1)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, count).Select(_ => (random.Next(-1038000, 1038000) + 0.5) / (1 << 20))];
    }
}
