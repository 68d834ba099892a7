using Nanowatt.Runs;

namespace Nanowatt.Studies.Optimisation;

/// <summary>Runs the dies of designs, no more of them than each question needs, and counts the runs.</summary>
internal sealed class Tester(Study study, Grid grid, Evaluator evaluator, Action<int> ran)
{
    private readonly int[] columns =
    [
        .. evaluator.Requirements.Select(requirement => evaluator.Keys.ToList().IndexOf(requirement.Key)),
    ];

    public double Target { get; } = study.Yield ?? 0.95;

    public IReadOnlyList<Requirement> Requirements => evaluator.Requirements;

    public IReadOnlyList<string> Keys => evaluator.Keys;

    public int Runs { get; private set; }

    /// <summary>A design's first die.</summary>
    public Design Start(int[] levels)
    {
        var design = new Design(levels, grid.Apply(study.Chain, levels));
        AddDies(design, 1);
        return design;
    }

    /// <summary>Runs dies until one passes or the design is rejected.</summary>
    public void Screen(Design design)
    {
        while (!design.IsRejected && design.Failures == design.Dies.Count)
        {
            AddDies(design, 1);
        }
    }

    /// <summary>
    /// Runs all the study's dies, unless the design is rejected sooner; with <paramref name="regardless"/>, in any
    /// case.
    /// </summary>
    public void Complete(Design design, bool regardless = false)
    {
        while ((regardless || !design.IsRejected) && design.Dies.Count < study.Dies)
        {
            // Waves of a fixed size keep the count of runs the same on every machine.
            int wave = study.Recordings.Count > 1 ? 1 : Math.Max(2, design.Dies.Count / 2);
            AddDies(design, Math.Min(wave, study.Dies - design.Dies.Count));
        }
    }

    /// <summary>
    /// Runs as many dies again, on seeds that the search never saw. It rejects the design if they contradict the target
    /// yield.
    /// </summary>
    public void Confirm(Design design)
    {
        design.FreshDies.AddRange(Measure(design, study.Dies, study.Dies));
        design.IsRejected = YieldOf(design.FreshDies).High < Target;
    }

    public Yield YieldOf(List<double[]> dies) => new(dies.Count(Passes), dies.Count);

    /// <summary>By how much a die clears a requirement.</summary>
    public double Margin(double[] die, int requirement) => Requirements[requirement].Margin(die[columns[requirement]]);

    /// <summary>The die that decides a requirement: the worst of those that must pass.</summary>
    public double[] DecidingDie(Design design, int requirement) =>
        design
            .Dies.OrderBy(die => Margin(die, requirement))
            .ElementAt(Math.Min(Yield.Allowance(study.Dies, Target), design.Dies.Count - 1));

    /// <summary>By how much a design clears a requirement at the target yield, as far as its dies show.</summary>
    public double Margin(Design design, int requirement) => Margin(DecidingDie(design, requirement), requirement);

    /// <summary>The same for each requirement.</summary>
    public double[] Margins(Design design) => [.. Requirements.Select((_, requirement) => Margin(design, requirement))];

    public double Value(double[] die, int requirement) => die[columns[requirement]];

    private bool Passes(double[] die) =>
        !double.IsNaN(die[0])
        && Requirements.Index().All(requirement => requirement.Item.IsMetBy(die[columns[requirement.Index]]));

    private void AddDies(Design design, int count)
    {
        design.Dies.AddRange(Measure(design, design.Dies.Count, count));
        design.Failures = design.Dies.Count(die => !Passes(die));
        design.IsRejected |= design.Failures > Yield.Allowance(study.Dies, Target) || double.IsNaN(design.Cost);
    }

    private double[][] Measure(Design design, int first, int count)
    {
        double[][] dies = new double[count][];
        bool byRecording = study.Recordings.Count > count;
        Batch.For(count, byRecording ? 1 : study.Threads, index =>
        {
            dies[index] = new double[Keys.Count];
            var warnings = MeasureDie(design, study.Seed + first + index, dies[index], byRecording ? study.Threads : 1);

            if (first + index == 0)
            {
                design.Warnings = warnings;
            }
        });
        Runs += count;
        ran(count);
        return dies;
    }

    // Fills a die's figures, and returns its warnings or why it cannot be built.
    private IReadOnlyList<string> MeasureDie(Design design, long seed, double[] values, int threads)
    {
        try
        {
            return evaluator.Measure(design.Chain, seed, values, threads);
        }
        catch (NanowattException error)
        {
            Array.Fill(values, double.NaN);
            return [error.Message];
        }
    }
}
