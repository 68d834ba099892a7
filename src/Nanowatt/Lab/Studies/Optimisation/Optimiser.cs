namespace Nanowatt.Studies.Optimisation;

/// <summary>Sets up a search, and draws its conclusions.</summary>
internal static class Optimiser
{
    public const int UsualMostRuns = 100_000;

    private const int MostVariables = 8;
    private const int MostDies = 100_000;

    /// <param name="study">The study.</param>
    /// <param name="cost">The figure to make least.</param>
    /// <param name="mostRuns">Past this many runs the search only settles the designs that it has.</param>
    /// <param name="ran">Told of each batch of runs.</param>
    public static Optimum Run(Study study, string cost, int mostRuns, Action<int> ran)
    {
        if (study.Vary.Count is 0 or > MostVariables || study.Require.Count == 0 || study.Dies > MostDies)
        {
            throw new NanowattException(
                Invariant(
                    $"optimising takes 1 to {MostVariables} --vary, at least one --require and up to {MostDies:N0} dies, as in: --vary adc.bits=6..12 --require \"sndr_db>=50\"."
                )
            );
        }

        var grid = new Grid([
            .. Grid.Of(study, allowsContinuous: true)
                .Variables.Select(variable =>
                    variable.IsNumeric
                        ? variable with
                        {
                            Levels = [.. variable.Levels.OrderBy(Variable.NumberOf)],
                        }
                        : variable
                ),
        ]);
        using var evaluator = new Evaluator(study, grid, cost);
        var tester = new Tester(study, grid, evaluator, ran);
        var search = new Search(grid, tester, mostRuns);
        var winner = search.Run();
        var shown = winner ?? search.Nearest;
        tester.Complete(shown, regardless: true);

        double[] start = new double[evaluator.Keys.Count];
        try
        {
            evaluator.Measure(study.Chain, study.Seed, start, study.Threads);
        }
        catch (NanowattException)
        {
            start[0] = double.NaN;
        }

        var tally = new WarningTally();
        tally.Add(0, shown.Warnings);
        return new Optimum(study, grid, tester, shown, found: winner is not null)
        {
            Input = evaluator.Input,
            StartCost = start[0],
            Designs = search.Designs,
            Limits = winner is null
                ? []
                :
                [
                    .. Enumerable
                        .Range(0, grid.Variables.Count)
                        .Select(axis => LimitOf(winner, axis, grid, search, tester)),
                ],
            Warnings = [.. evaluator.Warnings, .. Doubts(study, grid, search, tester, winner), .. tally.Lines()],
        };
    }

    private static Limit LimitOf(Design winner, int axis, Grid grid, Search search, Tester tester)
    {
        var variable = grid.Variables[axis];
        var cheaper = new[] { search.Beside(winner, axis, -1), search.Beside(winner, axis, 1) }
            .OfType<Design>()
            .Where(design => !(design.Cost >= winner.Cost))
            .MaxBy(design => design.Cost);
        if (cheaper is null)
        {
            int dearer = search.Learn().Dearer(axis);
            bool atEnd = dearer != 0 && winner.Levels[axis] == (dearer > 0 ? 0 : variable.Levels.Count - 1);
            return new Limit(null, atEnd ? "at the cheap end of its range" : "no neighbouring value is cheaper");
        }

        string value = variable.Show(cheaper.Levels[axis]);
        int worst = Enumerable
            .Range(0, tester.Requirements.Count)
            .MinBy(requirement => tester.Margin(cheaper, requirement));
        var missed = tester.Requirements[worst];
        double figure = tester.Value(tester.DecidingDie(cheaper, worst), worst);
        return double.IsNaN(cheaper.Cost) ? new Limit(null, $"{value} cannot be built")
            : missed.IsMetBy(figure) ? new Limit(missed, $"{value} passes on too few dies")
            : new Limit(missed, $"{value} gives {missed.Key} = {MetricKey.Show(missed.Key, figure)}");
    }

    private static IEnumerable<string> Doubts(Study study, Grid grid, Search search, Tester tester, Design? winner)
    {
        if (search.IsOutOfRuns)
        {
            yield return "the search ran out of runs, so a cheaper design may exist. Raise --max-runs, or narrow the ranges.";
        }

        if (winner is null)
        {
            yield break;
        }

        if (tester.YieldOf(winner.FreshDies) is var fresh && !fresh.Meets(tester.Target))
        {
            yield return $"only {fresh.Passed} of {fresh.Dies} fresh dies pass, which chance allows but is below the target. Use more --dies to be sure.";
        }

        foreach (var (variable, level) in grid.Variables.Zip(winner.Levels))
        {
            if (
                study.Chain.Locate(variable.Key).Parameter.IdealValue is double ideal
                && Variable.NumberOf(variable.Levels[level]) == ideal
            )
            {
                yield return $"{variable.Key} = {variable.Show(level)} turns an imperfection off, which no real circuit does and which costs nothing. Leave it out of the range.";
            }
        }
    }
}
