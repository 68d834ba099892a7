using Nanowatt.Formats.Chains;
using Nanowatt.Runs;
using Nanowatt.Signals;

namespace Nanowatt.Benchmarks;

/// <summary>
/// The `pipeline-case2` preset against the same model in NumPy, on one thread. Ours counts its energy too.
/// </summary>
internal sealed class PipelineBenchmark : Benchmark
{
    public override string Name => "pipeline";

    public override IEnumerable<string> Run()
    {
        const int Samples = 1 << 21;
        var chain = Presets.Load("pipeline-case2");
        var tone = Recording.FromSamples(
            Enumerable.Range(0, Samples).Select(n => 0.99 * Math.Sin(0.2953 * n)).ToArray(),
            100e6,
            "V"
        );
        var options = new RunOptions { Wanted = new HashSet<string> { "power" } };

        // Correction costs the same whatever the coefficients are, so the power-up is timed apart.
        var converting = chain.With("adc.calibration_samples", 0);
        double ours = Samples / Seconds(() => Simulator.Run(converting, tone, options));
        double theirs = Numbers(Python, Peer("pipeline.py"))[0];
        yield return $"{ours / 1e6:F0} million conversions a second; "
            + $"NumPy {theirs / 1e6:F1}; {ours / theirs:F1} times as fast";

        double powerUp = Seconds(() => Simulator.Run(chain, tone, options with { To = 1e-6 }));
        yield return "the five-step calibration, "
            + $"{chain.Get("adc.calibration_samples")} conversions, takes {1e3 * powerUp:F0} ms";
    }
}
