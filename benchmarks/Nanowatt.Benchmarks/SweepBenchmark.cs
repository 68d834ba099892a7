namespace Nanowatt.Benchmarks;

/// <summary>A Monte Carlo study as a whole process: against NumPy, on one thread and two, and in memory.</summary>
internal sealed class SweepBenchmark : Benchmark
{
    public override string Name => "sweep";

    public override IEnumerable<string> Run()
    {
        static (double Seconds, double Megabytes) Sweep(int dies, int threads, int tries = 7)
        {
            string[] study = ["sweep", "sar", "--dies", $"{dies}", "--samples", "8192", "--measure", "sndr_db"];
            return WholeProcess(Tool, [.. study, "--threads", $"{threads}"], tries);
        }

        double numpy = WholeProcess(Python, [Peer("sar.py"), "sweep", "30000", "8192"], tries: 1).Seconds;
        double one = Sweep(30_000, 1).Seconds;
        double two = Sweep(30_000, 2).Seconds;
        yield return $"30,000 dies in {one:F2} s on one thread; NumPy {numpy:F1} s; {numpy / one:F1} times as fast";
        yield return $"{two:F2} s on two threads; {one / two:F2} times as fast as on one";

        double speedUp = Sweep(300_000, 1, 3).Seconds / Sweep(300_000, 2, 3).Seconds;
        double startUp = Sweep(1, 1).Seconds;
        yield return $"{speedUp:F2} times as fast at 300,000 dies; "
            + $"one die, which is all start-up, takes {startUp:F2} s";

        double few = Sweep(10_000, 2, 1).Megabytes;
        double many = Sweep(100_000, 2, 1).Megabytes;
        yield return $"{few:F0} MB at 10,000 dies and {many:F0} MB at 100,000";
    }
}
