using System.CommandLine;
using System.CommandLine.Parsing;
using System.Runtime.InteropServices;
using Nanowatt.Formats.Files;
using Nanowatt.Formats.Sweeps;
using Nanowatt.Studies.Sweeps;

namespace Nanowatt.Cli.Slurm;

/// <summary>Runs a sweep as a Slurm job array with a dependent merge. The shards and their logs are kept in a folder beside the output.</summary>
internal sealed class SlurmFlags(Command command)
{
    private readonly Option<string> tasks = command.Value(
        "--slurm",
        "N",
        "Submit N shards as a Slurm job array, with a job that merges them into --out."
    );
    private readonly Option<string[]> sbatch = command.Values(
        "--sbatch",
        "OPTION",
        "An option for sbatch, as --sbatch=--partition=short; repeat for more."
    );
    private readonly Option<bool> noWait = command.Switch(
        "--no-wait",
        "Return as soon as the Slurm jobs are submitted."
    );

    /// <summary>The number of array tasks; null to run here.</summary>
    public int? Tasks(ParseResult args) =>
        (int?)args.Whole(tasks, 1, Shard.MostShards)
        ?? (
            args.GetValue(sbatch) is [_, ..] || args.GetValue(noWait)
                ? throw new NanowattException("--sbatch and --no-wait go with --slurm N. Add it, or leave them out.")
                : null
        );

    /// <summary>Submits the sweep and returns its result; null with --no-wait.</summary>
    /// <param name="args">The call, which each task repeats for its shard.</param>
    /// <param name="terminal">Takes the news of the jobs.</param>
    /// <param name="path">The merged file.</param>
    /// <param name="header">The study.</param>
    /// <param name="inputs">The files that it reads.</param>
    /// <param name="local">The flags that the tasks do not get.</param>
    public SweepResult? Run(
        ParseResult args,
        Terminal terminal,
        string path,
        SweepHeader header,
        List<string> inputs,
        string[] local
    )
    {
        OutputFile.Check(path, inputs);
        if (SweepJournal.Earlier(path, header) is { } earlier && earlier.Finished == earlier.Rows)
        {
            return earlier;
        }

        int count = Tasks(args)!.Value;
        string target = Path.GetFullPath(path),
            folder = Directory.CreateDirectory(Invariant($"{target}.shards-{count}")).FullName;
        string[] options = args.GetValue(sbatch) ?? [];
        string shardFile = $"{Terminal.Quote(folder)}/shard-\"$SLURM_ARRAY_TASK_ID\".csv";

        string array = SlurmClient.Submit(
            Script(
                $"sweep --shard \"$SLURM_ARRAY_TASK_ID\"/{count} --out {shardFile} {string.Join(' ', Repeated(args, [tasks.Name, sbatch.Name, noWait.Name, .. local]).Select(Terminal.Quote))}"
            ),
            ["--job-name=nanowatt-sweep", .. options, $"--array=1-{count}", SlurmClient.Log(folder, "shard-%a.log")]
        );
        string merge;
        try
        {
            // It runs after failed tasks too, so that its log names the missing shards.
            merge = SlurmClient.Submit(
                Script($"merge {Terminal.Quote(folder)} --out {Terminal.Quote(target)}"),
                [
                    "--job-name=nanowatt-merge",
                    .. options,
                    $"--dependency=afterany:{array}",
                    SlurmClient.Log(folder, "merge.log"),
                ]
            );
        }
        catch (NanowattException)
        {
            SlurmClient.Cancel(array);
            throw;
        }

        terminal.Error.WriteLine(
            Terminal.Plain(
                $"Submitted Slurm job {array} with {count} tasks, and job {merge} to merge them. Their logs go to {folder}."
            )
        );
        if (args.GetValue(noWait))
        {
            return null;
        }

        ProgressBar.Track(terminal, "slurm", advance => SlurmClient.Wait([array, merge], count + 1, advance));
        return SweepJournal.Earlier(path, header) ?? throw Failure(folder, count);
    }

    private static string Script(string call)
    {
        string host = Path.GetFullPath(
            Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "..", "..", "..", "dotnet")
        );
        return $"#!/bin/sh\ncd {Terminal.Quote(Environment.CurrentDirectory)} || exit 2\nexec {Terminal.Quote(host)} {Terminal.Quote(typeof(SlurmFlags).Assembly.Location)} {call}\n";
    }

    // The call again from what was parsed, so that no spelling of a flag is missed.
    private static IEnumerable<string> Repeated(ParseResult args, string[] left)
    {
        var flags = args
            .CommandResult.Children.OfType<OptionResult>()
            .Where(flag => !flag.Implicit && !left.Contains(flag.Option.Name));
        return flags
            .SelectMany(flag =>
                flag.Tokens.Count == 0
                    ? [flag.Option.Name]
                    : flag.Tokens.SelectMany(token => new[] { flag.Option.Name, token.Value })
            )
            .Append("--")
            .Concat(
                args.CommandResult.Children.OfType<ArgumentResult>()
                    .SelectMany(operand => operand.Tokens)
                    .Select(token => token.Value)
            );
    }

    private static NanowattException Failure(string folder, int count)
    {
        var failed = Enumerable
            .Range(1, count)
            .Where(task => !File.Exists(Path.Combine(folder, $"shard-{task}.csv")))
            .ToList();
        string log = Path.Combine(folder, failed.Count > 0 ? $"shard-{failed[0]}.log" : "merge.log");
        string last = (File.Exists(log) ? File.ReadLines(log).LastOrDefault(line => line.Trim().Length > 0) : null)
            ?? "nothing";
        string what =
            failed.Count > 0
                ? $"Slurm task{(failed.Count > 1 ? "s" : "")} {string.Join(", ", failed.Take(50))} of {count} failed"
                : "the merge job failed";
        return new NanowattException(
            $"{what}; {log} says: {last}\nThe same command resumes with the rows that were saved."
        );
    }
}
