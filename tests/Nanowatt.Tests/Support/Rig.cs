using Nanowatt.Chains;
using Nanowatt.Results;
using Nanowatt.Runs;
using Nanowatt.Signals;
using Nanowatt.Sources;

namespace Nanowatt.Tests.Support;

/// <summary>Samples run through blocks: the last block's whole output, and the run's result.</summary>
internal sealed record Rig(Chunk Output, RunResult Result)
{
    public double[] Values => Output[0].ToArray();

    public Metrics Metrics => Result.Metrics;

    /// <summary>Runs volts through one block, named "dut".</summary>
    public static Rig Run(BlockParameters block, double[] volts, double rate, RunOptions? options = null) =>
        Run(
            new Chain("rig", new SineSource(), [new ChainBlock("dut", block)]),
            Recording.FromSamples(volts, rate, "V"),
            options
        );

    /// <summary>Runs a chain and keeps the output of a block; by default the last.</summary>
    public static Rig Run(Chain chain, Recording? recording = null, RunOptions? options = null, string? block = null)
    {
        Chunk? output = null;
        var result = Simulator.Run(
            chain,
            recording,
            (options ?? new RunOptions()) with
            {
                Attach = run => output = run.Record(block ?? chain.Blocks[^1].Name),
            }
        );
        return new Rig(output!, result);
    }

    public static double[] Sine(double frequency, double amplitude, double rate, int length, double phase = 0) =>
        [
            .. Enumerable
                .Range(0, length)
                .Select(n => amplitude * Math.Sin((2 * Math.PI * frequency * n / rate) + phase)),
        ];

    /// <summary>One pole, by the bilinear transform.</summary>
    public static Biquad FirstOrderLowPass(double corner, double rate)
    {
        double k = Math.Tan(Math.PI * corner / rate);
        return new(k / (1 + k), k / (1 + k), 0, (k - 1) / (1 + k), 0);
    }

    public static double Rms(IEnumerable<double> values) => Math.Sqrt(values.Average(value => value * value));
}
