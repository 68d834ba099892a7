using Nanowatt.Results;

namespace Nanowatt.Blocks.Converters.Pipeline.Calibration;

internal sealed partial record CalibrationFinding
{
    public override IEnumerable<Plot> Plots() =>
        PlotsOf(Foreground, "Learning").Concat(PlotsOf(Background, "Tracking"));

    private IEnumerable<Plot> PlotsOf(CalibrationPhase phase, string doing)
    {
        if (phase.Trace.Count == 0)
        {
            yield break;
        }

        double[] samples = [.. phase.Trace.Select(point => (double)point.At.Samples)];
        var time = new Axis("Conversions", "");
        List<Series> quality =
        [
            new("SFDR", samples, [.. phase.Trace.Select(point => point.Sfdr)]),
            new("SNDR", samples, [.. phase.Trace.Select(point => point.Sndr)]),
        ];
        if (Parameters.SfdrGoal is { } goal)
        {
            quality.Add(new Series("SFDR goal", [0, phase.Samples], [goal, goal], SeriesStyle.Dashed));
        }

        yield return new Plot($"{doing}: SFDR and SNDR over time", time, new Axis("Ratio", "dB"), quality);

        var layout = new Layout(Parameters);
        for (int stage = layout.Split - 1; stage >= 0; stage--)
        {
            int first = layout.FirstCoefficient(stage);
            int capacitors = layout.Stages[stage].Capacitors;
            yield return Curves("COR1", "Capacitor error", first);
            yield return Curves("COR2", "Split error", first + capacitors);

            Plot Curves(string symbol, string label, int from)
            {
                var curves = Enumerable
                    .Range(0, capacitors)
                    .Select(i => new Series($"C{i + 1}", samples, Percent(from + i)));
                return new Plot(
                    $"{doing} curves: stage {stage + 1}, {symbol}",
                    time,
                    new Axis(label, "%"),
                    [.. curves]
                );
            }
        }

        double[] Percent(int coefficient) => [.. phase.Trace.Select(point => 100 * point.At.Coefficients[coefficient])];
    }
}
