using Nanowatt.Runs;

namespace Nanowatt.Studies.Optimisation;

/// <summary>Runs the dies of designs, each no more than once, and judges them.</summary>
internal sealed class Tester(Study study, Evaluator evaluator, Action<double> ran)
{
    private readonly int[] columns =
    [
        .. evaluator.Requirements.Select(requirement => evaluator.Keys.ToList().IndexOf(requirement.Key)),
    ];

    private long simulations;

    public double Target { get; } = study.Yield ?? 0.95;

    public IReadOnlyList<Requirement> Requirements => evaluator.Requirements;

    /// <summary>The figures of a reading. The cost is the first.</summary>
    public IReadOnlyList<string> Keys => evaluator.Keys;

    /// <summary>The dies that were run. One that ran on some of the recordings counts by its share.</summary>
    public int Runs => (int)Math.Ceiling((double)simulations / Recordings);

    /// <summary>How many simulations make a die's reading.</summary>
    public int Recordings { get; } = Math.Max(1, study.Recordings.Count);

    /// <summary>The most dies that may fail at one corner.</summary>
    public int Allowance => Yield.Allowance(study.Dies, Target);

    public double Value(Reading die, int requirement) => die.Figures[columns[requirement]];

    /// <summary>A die's <see cref="Requirement.Slack"/> on each requirement, and last on the design rules.</summary>
    public double[] Slacks(Reading die) =>
        [
            .. Requirements.Select((requirement, index) => requirement.Slack(Value(die, index))),
            die.Violations.Count == 0 && !double.IsNaN(die.Figures[0]) ? 1 : Requirement.WorstSlack,
        ];

    public double Slack(Reading die) => Slacks(die).Min();

    public bool Passes(Reading die) => Slack(die) >= 0;

    public Yield YieldOf(IReadOnlyCollection<Reading> dies) => new(dies.Count(Passes), dies.Count);

    /// <summary>A trial's reading over all recordings.</summary>
    public Reading Read(Design design, Trial trial) => Read(design, [trial])[0];

    public Reading[] Read(Design design, IReadOnlyList<Trial> trials)
    {
        Run([design], trials, [.. Enumerable.Range(0, Recordings)]);
        foreach (var trial in trials.Where(trial => !design.Readings.ContainsKey(trial)))
        {
            design.Readings[trial] = Pool(Enumerable.Range(0, Recordings).Select(at => design.Results[(trial, at)]));
        }

        return [.. trials.Select(trial => design.Readings[trial])];
    }

    /// <summary>The readings of some dies in a row, at one corner.</summary>
    public Reading[] Read(Design design, Corner? corner, int first, int count) =>
        Read(design, [.. Enumerable.Range(first, count).Select(die => new Trial(corner, die))]);

    /// <summary>The total of some runs.</summary>
    public Reading Pool(IEnumerable<Outcome<RunResult>> runs)
    {
        var all = runs.ToList();
        return all.Find(run => run.Error is not null) is { Error: { } error }
            ? Reading.Refused(Keys.Count, error)
            : evaluator.Pool([.. all.Select(run => run.Result!)]);
    }

    /// <summary>Runs, side by side, what is not yet known of these designs, trials and recordings.</summary>
    public void Run(IEnumerable<Design> designs, IReadOnlyList<Trial> trials, IReadOnlyList<int> recordings)
    {
        var jobs = (
            from design in designs.Distinct()
            from trial in trials.Distinct()
            where !design.Readings.ContainsKey(trial)
            from recording in recordings
            where !design.Results.ContainsKey((trial, recording))
            select (Design: design, Trial: trial, Recording: recording)
        ).ToList();

        // The bench keeps its stimulus for as long as the chain is the same object.
        var chains = jobs.Select(job => (job.Design, job.Trial.Corner))
            .Distinct()
            .ToDictionary(key => key, key => key.Design.At(key.Corner));
        Outcome<T>[] Each<T>(Func<Chains.Chain, long, int, T> measure)
            where T : class => Batch.Try(jobs.Count, study.Threads, index =>
            {
                var (design, trial, recording) = jobs[index];
                return measure(chains[(design, trial.Corner)], study.Seed + trial.Die, recording);
            });

        if (Recordings == 1)
        {
            foreach (var (job, die) in jobs.Zip(Each((chain, seed, _) => evaluator.Read(chain, seed))))
            {
                job.Design.Readings[job.Trial] = die.Result ?? Reading.Refused(Keys.Count, die.Error!);
            }
        }
        else
        {
            foreach (var (job, run) in jobs.Zip(Each(evaluator.Run)))
            {
                job.Design.Results[(job.Trial, job.Recording)] = run;
            }
        }

        simulations += jobs.Count;
        ran((double)jobs.Count / Recordings);
    }
}
