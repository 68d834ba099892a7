using Nanowatt.Runs;

namespace Nanowatt.Studies.Optimisation;

/// <summary>
/// Judges designs on a few witnesses: the dies, corners and recordings on which earlier designs failed. It starts with
/// one die and the hardest recordings, and takes each other recording to go as it did for a design that passed. So it
/// errs on the hopeful side, and every finalist that fails makes it stricter.
/// </summary>
internal sealed class Screen(Tester tester)
{
    private const int FirstRecordings = 2;

    private readonly List<Trial> witnesses = [new(null, 0)];
    private readonly Dictionary<(Design, Trial), (Reading Reading, double Cost)> estimates = [];
    private List<int> recordings = [.. Enumerable.Range(0, tester.Recordings)];
    private Outcome<RunResult>[]? baseline;

    public IReadOnlyList<Trial> Witnesses => witnesses;

    private Trial CostTrial => witnesses.FindLast(trial => trial.Corner is null);

    /// <summary>For each slack, the witness on which a design has least of it.</summary>
    public Trial[] Critical(Design design)
    {
        Run([design], witnesses);
        return
        [
            .. Enumerable
                .Range(0, tester.Requirements.Count + 1)
                .Select(column =>
                    Enumerable.Reverse(witnesses).MinBy(trial => tester.Slacks(Read(design, trial))[column])
                ),
        ];
    }

    public void Run(IEnumerable<Design> designs, IEnumerable<Trial> trials) =>
        tester.Run(designs, [.. trials, CostTrial], recordings);

    public double Cost(Design design) => Estimate(design, CostTrial).Cost;

    public Reading Read(Design design, Trial trial) => Estimate(design, trial).Reading;

    /// <summary>Each slack of a design, on the witness given for it.</summary>
    public double[] Slacks(Design design, Trial[] critical) =>
        [.. critical.Select((trial, column) => tester.Slacks(Read(design, trial))[column])];

    public Standing Judge(Design design)
    {
        var standing = Standing.Of(Slacks(design, Critical(design)), Cost(design));
        return design.IsRejected && standing.Passes ? standing with { Shortfall = double.Epsilon } : standing;
    }

    /// <summary>Runs a design that seems to pass on all recordings, and learns from it if it does not.</summary>
    public void Audit(Design design)
    {
        if (!Judge(design).Passes || tester.Recordings == 1)
        {
            return;
        }

        var trial = CostTrial;
        if (!tester.Passes(tester.Read(design, trial)))
        {
            Learn(design, trial);
        }
        else if (baseline is null)
        {
            baseline = [.. recordings.Select(recording => design.Results[(trial, recording)])];
            recordings = [.. recordings.OrderBy(at => tester.Slack(tester.Pool([baseline[at]]))).Take(FirstRecordings)];
            estimates.Clear();
        }
    }

    /// <summary>Takes a trial that a design failed as a witness, with enough recordings to show that.</summary>
    public void Learn(Design design, Trial failed)
    {
        witnesses.Remove(failed);
        witnesses.Add(failed);
        if (baseline is null)
        {
            return;
        }

        var worstFirst = Enumerable
            .Range(0, tester.Recordings)
            .Except(recordings)
            .OrderBy(recording => tester.Slack(Mix(design, failed, [recording])))
            .ToList();
        foreach (int recording in worstFirst.TakeWhile(_ => tester.Passes(Mix(design, failed, recordings))))
        {
            recordings.Add(recording);
        }

        estimates.Clear();
    }

    /// <summary>Drops the witnesses that a verified design fails: the yield allows for those dies.</summary>
    public void Excuse(Design design, Trial deciding)
    {
        if (witnesses.RemoveAll(trial => !tester.Passes(Read(design, trial))) > 0)
        {
            Learn(design, deciding);
        }
    }

    private (Reading Reading, double Cost) Estimate(Design design, Trial trial)
    {
        if (baseline is null)
        {
            var whole = design.Readings.GetValueOrDefault(trial) ?? tester.Read(design, trial);
            return (whole, whole.Figures[0]);
        }

        if (!estimates.TryGetValue((design, trial), out var estimate))
        {
            tester.Run([design], [trial], recordings);
            var own = tester.Pool(recordings.Select(recording => design.Results[(trial, recording)]));
            estimates[(design, trial)] = estimate = (Mix(design, trial, recordings), own.Figures[0]);
        }

        return estimate;
    }

    // Power is much the same on every recording, so it takes nothing from the baseline, and nor do the rules.
    private Reading Mix(Design design, Trial trial, List<int> run)
    {
        var own = tester.Pool(run.Select(recording => design.Results[(trial, recording)]));
        var mixed = tester.Pool(baseline!.Select((old, at) => run.Contains(at) ? design.Results[(trial, at)] : old));
        var figures = tester.Keys.Select((key, column) => (MetricKey.IsPower(key) ? own : mixed).Figures[column]);
        return own with { Figures = [.. figures] };
    }
}
