using System.CommandLine;
using System.Runtime.InteropServices;
using Nanowatt.Cli.Slurm;
using Nanowatt.Formats.Sweeps;
using Nanowatt.Runs;
using Nanowatt.Studies.Sweeps;

namespace Nanowatt.Cli.Commands;

internal sealed class SweepCommand : Verb
{
    private readonly StudyFlags studyFlags;
    private readonly Option<bool> perRecording;
    private readonly Option<string> file;
    private readonly Option<string> shard;
    private readonly SlurmFlags slurm;
    private readonly OutputFlags output;

    public SweepCommand()
        : base(
            "sweep",
            "Measure many dies over a grid of parameters: distributions and yield.",
            "nanowatt sweep sar --vary adc.mismatch=0.5%,1%,2% --dies 500 --require \"sndr_db>=56\"",
            "nanowatt sweep sar --vary adc.comparator_noise=50u..1m:8:log --dies 100 --report sweep.html",
            "nanowatt sweep ecg-patch records/ --vary adc.bits=5..10 --measure qrs.f1,power.total_w --out bits.csv",
            "nanowatt sweep sar --dies 1000000 --out dies.csv --slurm 20 --sbatch=--time=10"
        )
    {
        studyFlags = new StudyFlags(
            Command,
            "A parameter's values: a,b,c or from..to:steps or from..to:steps:log. Repeat for a grid.",
            1,
            "The share of dies, as 95%, that some point must pass on; else the exit code is 1."
        );
        perRecording = Command.Switch(
            "--per-recording",
            "Make each recording a point of its own, in place of the total over all."
        );
        file = Command.Value(
            "--out",
            "FILE.csv",
            "Save a row for each run. After an interruption the same command resumes."
        );
        shard = Command.Value("--shard", "I/N", "Run only part I of N, for `merge` to join.");
        slurm = new SlurmFlags(Command);
        output = new OutputFlags(Command);
    }

    public override ExitCode Execute(ParseResult args, Terminal terminal)
    {
        List<string> warnings = [];
        var study = studyFlags.Read(args, warnings) with { PerRecording = args.GetValue(perRecording) };
        string? path = args.GetValue(file);
        List<string> inputs = StudyFlags.Inputs(study),
            files = [.. inputs, path ?? ""];
        output.Check(args, files);
        using var sweep = new SweepRunner(
            study,
            args.GetValue(shard) is { } part ? NanowattException.At(shard.Name, () => Shard.Parse(part)) : Shard.Whole
        );
        SweepHeader Header() => new(sweep.Plan, StudyFingerprint.Of(study, sweep.Plan));
        SweepResult? result;
        if (slurm.Tasks(args) is not null)
        {
            result =
                path is not null && args.GetValue(shard) is null
                    ? slurm.Run(args, terminal, path, Header(), inputs, [file.Name, "--json", "--report"])
                    : throw new NanowattException(
                        "--slurm",
                        "it makes the shards itself and needs a file to merge them into. Give --out FILE.csv, and no --shard."
                    );
        }
        else
        {
            result = path is null
                ? ProgressBar.Track(terminal, "sweep", advance =>
                    sweep.Run(new SweepResult(sweep.Plan), null, advance, CancellationToken.None)
                )
                : RunSaving(sweep, terminal, path, Header(), inputs, warnings);
        }

        if (result is null)
        {
            return slurm.Tasks(args) is null ? ExitCode.Interrupted : ExitCode.Done;
        }

        output.Show(
            args,
            terminal,
            () => result.Metrics,
            () => SweepPage.Of(result, RunPage.Settings(study.Chain, study.Seed, study.Ideal)),
            [.. warnings, .. result.Warnings],
            files
        );
        return result.Misses ? ExitCode.Missed : ExitCode.Done;
    }

    // Null if it was interrupted.
    private static SweepResult? RunSaving(
        SweepRunner sweep,
        Terminal terminal,
        string path,
        SweepHeader header,
        List<string> inputs,
        List<string> warnings
    )
    {
        using var journal = new SweepJournal(path, header, inputs);
        using var stop = new CancellationTokenSource();

        // The first Ctrl-C lets the rows under way finish; a second ends the process.
        void Interrupt(PosixSignalContext signal)
        {
            signal.Cancel = !stop.IsCancellationRequested;
            stop.Cancel();
        }

        using PosixSignalRegistration keyboard = PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt),
            kill = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Interrupt);
        var result = journal.Result;
        if (result.Finished > 0)
        {
            warnings.Add(
                Invariant(
                    $"resumed: {result.Finished:N0} of {result.Rows:N0} rows were already saved in {path}, and their warnings are not repeated."
                )
            );
        }

        try
        {
            ProgressBar.Track(terminal, "sweep", advance => sweep.Run(result, journal.Save, advance, stop.Token));
            journal.Complete();
            return result;
        }
        catch (OperationCanceledException)
        {
            terminal.Fail(
                Invariant(
                    $"stopped with {result.Finished:N0} of {result.Rows:N0} rows saved in {journal.PartialPath}. The same command resumes."
                )
            );
            return null;
        }
    }
}
