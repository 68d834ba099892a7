namespace Nanowatt.Studies.Optimisation;

/// <summary>What keeps a variable of the winner from its next cheaper level.</summary>
/// <param name="Requirement">The requirement that the cheaper level misses; null if it is something else.</param>
/// <param name="Reason">The same in words.</param>
internal sealed record Limit(Requirement? Requirement, string Reason)
{
    public static Limit Of(Design winner, int axis, Variable variable, Search search, Tester tester)
    {
        // A design that cannot be built has a cost of NaN, and counts as cheaper.
        var cheaper = new[] { search.Beside(winner, axis, -1), search.Beside(winner, axis, 1) }
            .OfType<Design>()
            .Where(design => !(design.Cost >= winner.Cost))
            .MaxBy(design => design.Cost);
        if (cheaper is null)
        {
            int dearer = search.Learn().Dearer(axis);
            int cheapEnd = dearer > 0 ? 0 : variable.Levels.Count - 1;
            bool atEnd = dearer != 0 && winner.Levels[axis] == cheapEnd;
            return new Limit(null, atEnd ? "at the cheap end of its range" : "no neighbouring value is cheaper");
        }

        string value = variable.Show(cheaper.Levels[axis]);
        if (double.IsNaN(cheaper.Cost))
        {
            return new Limit(null, $"{value} cannot be built");
        }

        int worst = Enumerable
            .Range(0, tester.Requirements.Count)
            .MinBy(requirement => tester.Margin(cheaper, requirement));
        var missed = tester.Requirements[worst];
        double figure = tester.Value(tester.DecidingDie(cheaper, worst), worst);
        return missed.IsMetBy(figure)
            ? new Limit(missed, $"{value} passes on too few dies")
            : new Limit(missed, $"{value} gives {missed.Key} = {MetricKey.Show(missed.Key, figure)}");
    }
}
