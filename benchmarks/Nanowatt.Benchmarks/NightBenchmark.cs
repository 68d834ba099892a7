namespace Nanowatt.Benchmarks;

/// <summary>
/// A night from an EDF file through the whole apnea monitor, and through the scorer alone; then ten nights in one file,
/// for the memory.
/// </summary>
internal sealed class NightBenchmark : Benchmark
{
    public override string Name => "night";

    public override IEnumerable<string> Run()
    {
        var folder = Directory.CreateTempSubdirectory("nanowatt-");
        try
        {
            string night = Write(folder, 8);
            string tenNights = Write(folder, 80);
            foreach (string preset in (string[])["apnea-monitor", "apnea"])
            {
                var one = WholeProcess(Tool, ["run", preset, night]);
                var ten = WholeProcess(Tool, ["run", preset, tenNights], tries: 2);
                double growth = 100 * ((ten.Megabytes / one.Megabytes) - 1);
                yield return $"{preset}, whole process: "
                    + Invariant($"8 h in {one.Seconds:F2} s and {one.Megabytes:F0} MB; ")
                    + Invariant($"80 h in {ten.Seconds:F2} s and {ten.Megabytes:F0} MB, {growth:F0} % more memory");
            }
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static string Write(DirectoryInfo folder, int hours)
    {
        string path = Path.Combine(folder.FullName, Invariant($"{hours}h.edf"));
        Start(Tool, ["run", "apnea", "--set", Invariant($"source.duration={hours} h"), "--out", path]);
        return path;
    }
}
