using Nanowatt.Formats;
using Nanowatt.Formats.Chains;
using Nanowatt.Runs;

namespace Nanowatt.Benchmarks;

/// <summary>
/// The beat detector on the MIT-BIH records, against WFDB's gqrs if that is on PATH or named by GQRS.
/// </summary>
internal sealed class QrsBenchmark : Benchmark
{
    public override string Name => "qrs";

    public override IEnumerable<string> Run()
    {
        string folder = Path.GetFullPath(Data("ecg/mitdb"));
        string[] headers = Directory.GetFiles(folder, "*.hea");
        var chain = ChainFile.Load("qrs");
        double library =
            Seconds(() => Array.ForEach(headers, header => Simulator.Run(chain, RecordingFile.Open(header))), tries: 5)
            / headers.Length;
        double tool = WholeProcess(Tool, ["run", "qrs", folder, "--threads", "1", "--json"]).Seconds / headers.Length;
        double allCores = WholeProcess(Tool, ["run", "qrs", folder, "--json"]).Seconds / headers.Length;
        yield return Invariant($"{1e3 * library:F1} ms a record on one thread, with reading and scoring; ")
            + Invariant($"{1e3 * tool:F1} ms as a whole process over {headers.Length} records; ")
            + Invariant($"{1e3 * allCores:F1} ms on all cores");

        var onPath = (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Select(entry => Path.Combine(entry, "gqrs"));
        if ((Environment.GetEnvironmentVariable("GQRS") ?? onPath.FirstOrDefault(File.Exists)) is not { } gqrs)
        {
            yield return "gqrs was not timed: put it on PATH, or name it in GQRS";
            yield break;
        }

        double peer = TimeGqrs(gqrs, folder, headers) / headers.Length;
        yield return Invariant($"gqrs takes {1e3 * peer:F1} ms a record: ")
            + Invariant($"{peer / library:F1} times the library's time, ")
            + Invariant($"{peer / tool:F1} times the whole process's, {peer / allCores:F1} times that on all cores");
    }

    // gqrs writes its annotations to the folder that it starts in.
    private static double TimeGqrs(string gqrs, string folder, string[] headers)
    {
        var scratch = Directory.CreateTempSubdirectory("nanowatt-");
        try
        {
            const string Loop = """
                export WFDB=$1; cd "$2"; gqrs=$3; shift 3
                for record; do "$gqrs" -r "$record" >/dev/null 2>&1 || exit; done
                """;
            return WholeProcess(
                "sh",
                [
                    "-c",
                    Loop,
                    "sh",
                    folder,
                    scratch.FullName,
                    Path.GetFullPath(gqrs),
                    .. headers.Select(header => Path.GetFileNameWithoutExtension(header)),
                ]
            ).Seconds;
        }
        finally
        {
            scratch.Delete(recursive: true);
        }
    }
}
