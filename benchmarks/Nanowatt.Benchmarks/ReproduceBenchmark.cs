using System.Diagnostics;
using Nanowatt.Figures;
using Nanowatt.Formats.Figures;

namespace Nanowatt.Benchmarks;

/// <summary>The whole table of published figures, once, on all cores.</summary>
internal sealed class ReproduceBenchmark : Benchmark
{
    public override string Name => "reproduce";

    public override IEnumerable<string> Run()
    {
        var clock = Stopwatch.StartNew();
        var figures = Reproduction.Run([.. FigureFile.Names.SelectMany(FigureFile.Load)], Environment.ProcessorCount);
        yield return Invariant($"{figures.Count} figures in {clock.Elapsed.TotalSeconds:F1} s");
    }
}
