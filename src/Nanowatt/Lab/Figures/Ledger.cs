using Nanowatt.Results;

namespace Nanowatt.Figures;

/// <summary>Counts the figures that agree, the strongest evidence first. Each figure is in one count.</summary>
internal sealed class Ledger(IReadOnlyList<ReproducedFigure> figures)
{
    private readonly Tally independent = Tally.Of(figures.Where(figure => figure.Independent));

    public string Verdict =>
        independent.Count == 0
            ? "No figure here is an independent prediction."
            : $"{independent} independent predictions agree.";

    /// <summary>The counts of the rest, and each independent prediction that is missed.</summary>
    public IEnumerable<string> Details
    {
        get
        {
            (Tally Tally, string Name)[] others =
            [
                (Of(Basis.Predicted), "predicted"),
                (Of(Basis.Derived), "derived"),
                (Of(Basis.Fitted), "fitted"),
            ];
            string[] counts = [.. others.Where(one => one.Tally.Count > 0).Select(one => $"{one.Tally} {one.Name}")];
            if (counts.Length > 0)
            {
                yield return $"Other figures that agree: {string.Join(", ", counts)}.";
            }

            if (Of(Basis.Setting) is { Count: > 0 } settings)
            {
                yield return $"Not counted: {settings} settings read back as they were set.";
            }

            foreach (var missed in figures.Where(figure => figure.Independent && !figure.Agrees))
            {
                yield return $"Missed prediction, {missed.Preset}: {missed.Name}.";
            }
        }
    }

    public Metrics Metrics =>
        new Metrics()
            .Set("independent", independent.Metrics)
            .Set("other_predicted", Of(Basis.Predicted).Metrics)
            .Set("derived", Of(Basis.Derived).Metrics)
            .Set("fitted", Of(Basis.Fitted).Metrics)
            .Set("settings", Of(Basis.Setting).Metrics);

    private Tally Of(Basis basis) =>
        Tally.Of(figures.Where(figure => figure.Figure.Basis == basis && !figure.Independent));

    private readonly record struct Tally(int Agreeing, int Count)
    {
        public Metrics Metrics => new Metrics().Set("agreeing", Agreeing).Set("count", Count);

        public static Tally Of(IEnumerable<ReproducedFigure> figures)
        {
            bool[] agrees = [.. figures.Select(figure => figure.Agrees)];
            return new Tally(agrees.Count(one => one), agrees.Length);
        }

        public override string ToString() => Invariant($"{Agreeing} of {Count}");
    }
}
