using Nanowatt.Formats;
using Nanowatt.Formats.Chains;
using Nanowatt.Runs;

namespace Nanowatt.Benchmarks;

/// <summary>The main job: half an hour of ECG through the whole patch.</summary>
internal sealed class EcgPatchBenchmark : Benchmark
{
    public override string Name => "ecg-patch";

    public override IEnumerable<string> Run()
    {
        string record = Data("ecg/mitdb/100.hea");
        var chain = ChainFile.Load("ecg-patch");
        double warm = Seconds(() => Simulator.Run(chain, RecordingFile.Open(record)));
        yield return Invariant($"a 30-minute record through ecg-patch, after start-up: {1000 * warm:F0} ms");

        var (seconds, megabytes) = WholeProcess(Tool, ["run", "ecg-patch", record]);
        yield return Invariant($"the same as a whole process: {seconds:F2} s, {megabytes:F0} MB");
    }
}
