using System.Runtime.InteropServices;

namespace Nanowatt.Cli.Slurm;

/// <summary>A sweep as a Slurm job array of shards, and a job that merges them.</summary>
/// <param name="path">The merged file.</param>
/// <param name="count">The number of shards.</param>
/// <param name="options">The user's options for sbatch.</param>
internal sealed class SweepJobs(string path, int count, string[] options)
{
    private const string TaskNumber = "\"$SLURM_ARRAY_TASK_ID\"";
    private const string MergeLog = "merge.log";
    private const int MostNamed = 50;

    /// <summary>Where the shards and their logs are kept, beside the merged file.</summary>
    public string Folder { get; } = Invariant($"{Path.GetFullPath(path)}.shards-{count}");

    /// <summary>Submits both jobs or neither, and returns their ids.</summary>
    /// <param name="arguments">What each task gives to `sweep`, beside its shard and its file.</param>
    public (string Array, string Merge) Submit(string[] arguments)
    {
        Directory.CreateDirectory(Folder);
        string array = SubmitShards(arguments);
        try
        {
            return (array, SubmitMerge(array));
        }
        catch (NanowattException)
        {
            SlurmClient.Cancel(array);
            throw;
        }
    }

    /// <summary>Why the jobs ended with no merged file.</summary>
    public NanowattException Failure()
    {
        var failed = Enumerable
            .Range(1, count)
            .Where(task => !File.Exists(Path.Combine(Folder, $"shard-{task}.csv")))
            .ToList();
        string what = failed.Count switch
        {
            0 => "the merge job",
            1 => $"Slurm task {failed[0]} of {count}",
            _ => $"Slurm tasks {string.Join(", ", failed.Take(MostNamed))} of {count}",
        };
        string log = Path.Combine(Folder, failed.Count > 0 ? $"shard-{failed[0]}.log" : MergeLog);
        return new NanowattException(
            $"{what} failed; {log} says: {LastLine(log) ?? "nothing"}\n"
                + "The same command resumes with the rows that were saved."
        );
    }

    private static string? LastLine(string log) =>
        File.Exists(log) ? File.ReadLines(log).LastOrDefault(line => line.Trim().Length > 0) : null;

    // Runs this very tool, on this very runtime, in the present folder.
    private static string Script(string call)
    {
        string runtime = RuntimeEnvironment.GetRuntimeDirectory();
        string host = Terminal.Quote(Path.GetFullPath(Path.Combine(runtime, "..", "..", "..", "dotnet")));
        string tool = Terminal.Quote(typeof(SweepJobs).Assembly.Location);
        return $"#!/bin/sh\ncd {Terminal.Quote(Environment.CurrentDirectory)} || exit 2\nexec {host} {tool} {call}\n";
    }

    private string SubmitShards(string[] arguments)
    {
        string shardFile = $"{Terminal.Quote(Folder)}/shard-{TaskNumber}.csv";
        string study = string.Join(' ', arguments.Select(Terminal.Quote));
        return SlurmClient.Submit(
            Script($"sweep --shard {TaskNumber}/{count} --out {shardFile} {study}"),
            ["--job-name=nanowatt-sweep", .. options, $"--array=1-{count}", SlurmClient.Log(Folder, "shard-%a.log")]
        );
    }

    // It runs after failed tasks too, so that its log names the missing shards.
    private string SubmitMerge(string array) =>
        SlurmClient.Submit(
            Script($"merge {Terminal.Quote(Folder)} --out {Terminal.Quote(Path.GetFullPath(path))}"),
            [
                "--job-name=nanowatt-merge",
                .. options,
                $"--dependency=afterany:{array}",
                SlurmClient.Log(Folder, MergeLog),
            ]
        );
}
