using Nanowatt.Results;

namespace Nanowatt.Vitals.Apnea;

internal sealed partial record ChipFinding
{
    public override IEnumerable<Plot> Plots()
    {
        // Bars of about a fifth of a second.
        int width = (int)Math.Clamp(Math.Round(Clock / 5), 1, Periods.Count);
        double PeriodOf(int bar) => ((bar * width) + ((width - 1) / 2.0)) / Clock;
        double[] breaths = [.. Periods.Chunk(width).Select(words => (double)words.Sum())];
        int[] bars = [.. Enumerable.Range(0, breaths.Length).Where(bar => breaths[bar] > 0)];
        if (bars.Length == 0)
        {
            return base.Plots();
        }

        var periods = new Plot(
            "Breath periods, as the chip's counter read them",
            new Axis("Period", "s"),
            new Axis("Breaths", "", Logarithmic: true),
            [new Series("breaths", [.. bars.Select(PeriodOf)], [.. bars.Select(bar => breaths[bar])], SeriesStyle.Bars)]
        );
        return base.Plots().Append(periods);
    }
}
