using Nanowatt.Blocks.Converters.Sar;

namespace Nanowatt.Benchmarks.Survey;

/// <summary>
/// Fits <see cref="SarLayout.Haste"/> to the survey: the least Cauchy loss on log2(modelled/published), which the few
/// chips that are far off cannot sway, over both readings of a blank supply. Each chip is also predicted by a fit to
/// the others.
/// It draws the manual's scatter.
/// </summary>
internal sealed class LayoutFit : Benchmark
{
    private static readonly double[] Hastes = [0, 25, 50, 75, 100, 125, 150, 175, 200, 250, 300, 400, 500];

    public override string Name => "survey-fit";

    public override IEnumerable<string> Run()
    {
        var chips = SurveyChip.PlainSars(Data("survey/isscc.csv"));
        var usual = chips.ConvertAll(chip => new SarCandidates(chip, freeSupply: false));
        var free = chips.ConvertAll(chip => new SarCandidates(chip, freeSupply: true));
        static double Loss(double ratio) => double.IsFinite(ratio) ? Math.Log(1 + Math.Pow(Math.Log2(ratio), 2)) : 0;
        var fits = (
            from haste in Hastes
            let layout = SarLayout.Fitted with
            {
                Haste = haste,
            }
            select (layout, losses: usual.Zip(free, (a, b) => Loss(a.Ratio(layout)) + Loss(b.Ratio(layout))).ToArray())
        ).ToList();

        var best = fits.MinBy(fit => fit.losses.Sum()).layout;
        SarLayout Without(int chip) => fits.MinBy(fit => fit.losses.Sum() - fit.losses[chip]).layout;
        string path = Path.Combine(Repository, "docs", "images", "survey-sar.svg");
        File.WriteAllText(path, SurveyScatter.Svg(chips.Zip(usual.Select(chip => chip.Ratio(SarLayout.Fitted)))));
        yield return $"best {best}; in use {SarLayout.Fitted}";
        foreach (var (name, designs) in new[] { ("the node's usual", usual), ("free", free) })
        {
            string Describe(Func<int, SarLayout> layout) =>
                Misses.Describe(designs.Select((chip, index) => chip.Ratio(layout(index))));

            yield return $"a blank supply is {name}";
            yield return $"  bare netlist: {Describe(_ => new SarLayout(1, 0))}";
            yield return $"  in use: {Describe(_ => SarLayout.Fitted)}";
            yield return $"  each chip left out of the fit: {Describe(Without)}";
        }
    }
}
