using Nanowatt.Results;

namespace Nanowatt.Vitals.Apnea;

internal sealed partial record ChipFinding
{
    public override IEnumerable<Plot> Plots()
    {
        // Bars of about a fifth of a second.
        int width = (int)Math.Clamp(Math.Round(Clock / 5), 1, Periods.Count);
        var bars = Periods
            .Chunk(width)
            .Select(
                (words, bar) => (Period: ((bar * width) + ((width - 1) / 2.0)) / Clock, Breaths: (double)words.Sum())
            )
            .Where(bar => bar.Breaths > 0)
            .ToList();
        return bars.Count == 0
            ? base.Plots()
            : base.Plots()
                .Append(
                    new Plot(
                        "Breath periods, as the chip's counter read them",
                        new Axis("Period", "s"),
                        new Axis("Breaths", "", Logarithmic: true),
                        [
                            new Series(
                                "breaths",
                                [.. bars.Select(bar => bar.Period)],
                                [.. bars.Select(bar => bar.Breaths)],
                                SeriesStyle.Bars
                            ),
                        ]
                    )
                );
    }
}
