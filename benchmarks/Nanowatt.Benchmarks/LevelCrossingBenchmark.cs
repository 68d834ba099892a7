using Nanowatt.Formats;
using Nanowatt.Formats.Chains;
using Nanowatt.Runs;

namespace Nanowatt.Benchmarks;

/// <summary>A 30-minute ECG through the level-crossing patch, with a slow timer and a fast one.</summary>
internal sealed class LevelCrossingBenchmark : Benchmark
{
    public override string Name => "level-crossing";

    public override IEnumerable<string> Run()
    {
        string record = Data("ecg/mitdb/100.hea");
        var chain = ChainFile.Load("ecg-level-crossing");
        double With(double timerRate) =>
            Seconds(() => Simulator.Run(chain.With("adc.timer_rate", timerRate), RecordingFile.Open(record)), tries: 5);
        double slow = With(1e3);
        double fast = With(1e9);
        yield return Invariant($"{1e3 * slow:F0} ms with a 1 kHz timer and {1e3 * fast:F0} ms with a 1 GHz timer: ")
            + Invariant($"{fast / slow:F2} times as long");

        var (seconds, megabytes) = WholeProcess(Tool, ["run", "ecg-level-crossing", record]);
        yield return Invariant($"a 30-minute record takes {seconds:F2} s and {megabytes:F0} MB as a whole process");
    }
}
