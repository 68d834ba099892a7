using Nanowatt.Results;

namespace Nanowatt.Figures;

/// <summary>How a model's value relates to a published one.</summary>
internal enum Basis
{
    /// <summary>It follows from published component values alone.</summary>
    Derived,

    /// <summary>A parameter that the publication omits was tuned to it.</summary>
    Fitted,

    /// <summary>Nothing was tuned to it.</summary>
    Predicted,

    /// <summary>It only reads back a setting or a generator, so it is no evidence and is not counted.</summary>
    Setting,
}

/// <summary>What a publication claims of a value.</summary>
internal enum Comparison
{
    Near,
    AtLeast,
    AtMost,
}

/// <summary>A figure from a publication, and how to get the model's value of it.</summary>
/// <param name="Preset">The preset that models the chip.</param>
/// <param name="Name">What it is, in a few words.</param>
/// <param name="Published">The published value.</param>
/// <param name="Unit">Its unit, with no prefix.</param>
/// <param name="Basis">Whether anything was tuned to it.</param>
/// <param name="Setup">The runs that give the model's value.</param>
/// <param name="Key">The key of that value in their metrics.</param>
internal sealed record PublishedFigure(
    string Preset,
    string Name,
    double Published,
    string Unit,
    Basis Basis,
    FigureSetup Setup,
    string Key
)
{
    /// <summary>The publication.</summary>
    public string Source { get; init; } = "";

    /// <summary>The file and line, for errors.</summary>
    public string Place { get; init; } = "";

    /// <summary>The model's value is Scale · (Key - Minus) / Over.</summary>
    public string? Minus { get; init; }

    /// <inheritdoc cref="Minus"/>
    public string? Over { get; init; }

    /// <inheritdoc cref="Minus"/>
    public double Scale { get; init; } = 1;

    public Comparison Comparison { get; init; }

    /// <inheritdoc cref="ReproducedFigure.Independent"/>
    public bool Independent { get; init; }

    /// <summary>How far from the dies' median it may lie; null for the usual.</summary>
    public double? Tolerance { get; init; }

    /// <summary>Why the tolerance is wider than the usual.</summary>
    public string? ToleranceReason { get; init; }

    /// <summary>Why the model misses it; null if it should agree.</summary>
    public string? Miss { get; init; }

    /// <summary>
    /// The usual tolerance of its kind: 1 dB, or the same in bits; 3 dB for a spur or distortion; 0.3 LSB; otherwise 5
    /// %.
    /// </summary>
    public double UsualTolerance
    {
        get
        {
            if (Unit.StartsWith("dB", StringComparison.Ordinal))
            {
                return Mentions("sfdr") || Mentions("thd") || Mentions("imd") ? 3 : 1;
            }

            if (Unit == "LSB")
            {
                return 0.3;
            }

            return Mentions("enob") ? 1 / Signals.Physics.PowerToDb(4) : 0.05 * Math.Abs(Published);
        }
    }

    /// <summary>A bound has no tolerance unless it is given one.</summary>
    public double Allowed => Tolerance ?? (Comparison == Comparison.Near ? UsualTolerance : 0);

    public IEnumerable<string> Keys => new[] { Key, Minus, Over }.OfType<string>();

    /// <summary>The value for one die; NaN if it is undefined.</summary>
    public double ValueIn(Metrics metrics)
    {
        double? minus = Minus is null ? 0 : metrics.Number(Minus);
        double? over = Over is null ? 1 : metrics.Number(Over);
        return (Scale * (metrics.Number(Key) - minus) / over) ?? double.NaN;
    }

    private bool Mentions(string word) => Key.Contains(word, StringComparison.Ordinal);
}
