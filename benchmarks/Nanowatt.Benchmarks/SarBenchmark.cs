using Nanowatt.Formats.Chains;
using Nanowatt.Runs;
using Nanowatt.Signals;

namespace Nanowatt.Benchmarks;

/// <summary>The `sar` preset against the same model in NumPy, on one thread. Ours counts its energy too.</summary>
internal sealed class SarBenchmark : Benchmark
{
    public override string Name => "sar";

    public override IEnumerable<string> Run()
    {
        const int Samples = 1 << 21;
        var chain = Presets.Load("sar");
        var tone = Recording.FromSamples(
            Enumerable.Range(0, Samples).Select(n => 0.499 * Math.Sin(0.6281 * n)).ToArray(),
            1000,
            "V"
        );
        var options = new RunOptions { Wanted = new HashSet<string> { "power" } };
        double ours = Samples / Seconds(() => Simulator.Run(chain, tone, options));
        double theirs = Numbers(Python, Peer("sar.py"), "convert")[0];
        yield return $"{ours / 1e6:F0} million conversions a second; "
            + $"NumPy {theirs / 1e6:F1}; {ours / theirs:F1} times as fast";
    }
}
