using Nanowatt.Results;
using Nanowatt.Signals;

namespace Nanowatt.Blocks.Converters.Pipeline.Calibration;

/// <summary>The power-up calibration, or the tracking after it.</summary>
/// <param name="Samples">Its conversions.</param>
/// <param name="SamplesToGoal">
/// Those after which the SFDR first reached the goal; null if it never did, or there is none.
/// </param>
/// <param name="Trace">
/// The coefficients over time, and what they made of a tone; empty unless a report is written.
/// </param>
internal sealed record CalibrationPhase(
    long Samples,
    long? SamplesToGoal,
    IReadOnlyList<(Checkpoint At, double Sfdr, double Sndr)> Trace
);

/// <summary>What a calibration estimated, and how fast.</summary>
internal sealed partial record CalibrationFinding(
    PipelineParameters Parameters,
    double[] Coefficients,
    CalibrationPhase Foreground,
    CalibrationPhase Background
) : Finding
{
    public const string JsonKey = "calibration";

    public override string Key => JsonKey;

    /// <summary>Judges a calibrator's history by a tone, which is asked for only if there is a history.</summary>
    public static CalibrationFinding Of(
        PipelineParameters parameters,
        Calibrator calibrator,
        bool keepsTraces,
        Func<SfdrProbe> foregroundProbe,
        Func<SfdrProbe> backgroundProbe
    )
    {
        double[] final = calibrator.Corrector.Coefficients;
        double[] afterPowerUp = calibrator.Background.Kept is [var first, ..] ? first.Coefficients : final;
        var foreground = Judge(calibrator.Foreground, afterPowerUp, foregroundProbe);
        var background = Judge(calibrator.Background, final, backgroundProbe);
        return new CalibrationFinding(parameters, final, foreground, background);

        CalibrationPhase Judge(Calibrator.History history, double[] last, Func<SfdrProbe> makeProbe)
        {
            List<(Checkpoint At, double Sfdr, double Sndr)> trace = [];
            long? reached = null;
            if (history.Kept.Count > 0)
            {
                var probe = makeProbe();
                foreach (var checkpoint in history.Kept.Append(new Checkpoint(history.Samples, last)))
                {
                    var levels = probe.Measure(checkpoint.Coefficients);
                    trace.Add((checkpoint, levels.Sfdr, levels.Sndr));
                    reached ??= levels.Sfdr >= parameters.SfdrGoal ? checkpoint.Samples : null;
                    if (reached is not null && !keepsTraces)
                    {
                        break;
                    }
                }
            }

            return new CalibrationPhase(history.Samples, reached, keepsTraces ? trace : []);
        }
    }

    public override void Write(Metrics group)
    {
        group
            .Set("estimator", Foreground.Samples > 0 ? Spelling.Words(Parameters.Estimator.ToString(), '-') : null)
            .Set("samples", Foreground.Samples)
            .Set("samples_to_goal", Foreground.SamplesToGoal)
            .Set("coefficient_count", Coefficients.Length)
            .Set("coefficients", Coefficients);
        if (Parameters.Tracks)
        {
            group
                .Group("background")
                .Set("samples", Background.Samples)
                .Set("samples_to_goal", Background.SamplesToGoal);
        }
    }

    public override IEnumerable<Line> Describe()
    {
        yield return new Line("Calibration", Origin());
        if (Background.Samples > 0)
        {
            yield return new Line("", $"tracked in the background over {Progress(Background)}");
        }
    }

    private string Origin()
    {
        if (Foreground.Samples > 0)
        {
            string estimator = Parameters.Estimator == Estimator.Lms ? "LMS" : "least squares";
            return Invariant($"{Coefficients.Length} coefficients by {estimator} from {Progress(Foreground)}");
        }

        string kind = Parameters.Coefficients.Count > 0 ? "saved" : "nominal";
        return Invariant($"{Coefficients.Length} {kind} coefficients");
    }

    private string Progress(CalibrationPhase phase)
    {
        string conversions = Invariant($"{phase.Samples:N0} conversions");
        if (Parameters.SfdrGoal is not { } goal)
        {
            return conversions;
        }

        string outcome = phase.SamplesToGoal is { } samples ? Invariant($"after {samples:N0}") : "not reached";
        return $"{conversions}; {Quantity.Format(goal, "dB")} SFDR {outcome}";
    }
}
