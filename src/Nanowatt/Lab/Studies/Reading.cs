using Nanowatt.Chains;
using Nanowatt.Results;

namespace Nanowatt.Studies;

/// <summary>What one die showed.</summary>
/// <param name="Figures">The study's figures, NaN where undefined.</param>
/// <param name="Warnings">The trouble that it met, or why it cannot be run.</param>
/// <param name="Violations">The rules that it breaks; some show only in a run.</param>
internal sealed record Reading(double[] Figures, IReadOnlyList<string> Warnings, IReadOnlyList<Violation> Violations)
{
    /// <summary>The rule that a design breaks if it cannot even be run.</summary>
    public const string Unrunnable = "parameters";

    public static Reading Of(Metrics metrics, IReadOnlyList<string> keys, IReadOnlyList<string> warnings)
    {
        var violations = metrics
            .Items("violations")
            .Select(item => new Violation(item.Text("block")!, item.Text("rule")!, item.Text("message")!));
        return new Reading([.. keys.Select(key => metrics.Number(key) ?? double.NaN)], warnings, [.. violations]);
    }

    public static Reading Refused(int figures, string message) =>
        new([.. Enumerable.Repeat(double.NaN, figures)], [message], [new Violation("", Unrunnable, message)]);
}
