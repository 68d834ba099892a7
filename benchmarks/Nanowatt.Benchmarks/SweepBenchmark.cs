namespace Nanowatt.Benchmarks;

/// <summary>A Monte Carlo study as a whole process: against NumPy, on one thread and two, and in memory.</summary>
internal sealed class SweepBenchmark : Benchmark
{
    public override string Name => "sweep";

    public override IEnumerable<string> Run()
    {
        static (double Seconds, double Megabytes) Sweep(int dies, int threads, int tries = 7) =>
            WholeProcess(
                Tool,
                [
                    "sweep",
                    "sar",
                    "--dies",
                    $"{dies}",
                    "--samples",
                    "8192",
                    "--measure",
                    "sndr_db",
                    "--threads",
                    $"{threads}",
                ],
                tries
            );
        double numpy = WholeProcess(Python, [Peer("sar.py"), "sweep", "30000", "8192"], tries: 1).Seconds,
            one = Sweep(30_000, 1).Seconds,
            two = Sweep(30_000, 2).Seconds;
        yield return $"30,000 dies in {one:F2} s on one thread; NumPy {numpy:F1} s; {numpy / one:F1} times as fast";
        yield return $"{two:F2} s on two threads; {one / two:F2} times as fast as on one";
        yield return $"{Sweep(300_000, 1, 3).Seconds / Sweep(300_000, 2, 3).Seconds:F2} times as fast at 300,000 dies; one die, which is all start-up, takes {Sweep(1, 1).Seconds:F2} s";
        yield return $"{Sweep(10_000, 2, 1).Megabytes:F0} MB at 10,000 dies and {Sweep(100_000, 2, 1).Megabytes:F0} MB at 100,000";
    }
}
