using Nanowatt.Studies;

namespace Nanowatt.Benchmarks.Survey;

/// <summary>
/// Sizes each plain SAR of the survey as `optimize` does, from its node, supply, rate and SNDR.
/// </summary>
internal sealed class SurveySizing : Benchmark
{
    public override string Name => "survey";

    public override IEnumerable<string> Run()
    {
        var chips = SurveyChip.PlainSars(Data("survey/isscc.csv"));
        List<double> usual = [];
        List<double> free = [];
        foreach (var chip in chips)
        {
            usual.Add(Ratio(chip, pinsSupply: true));
            free.Add(chip.Supply is null ? Ratio(chip, pinsSupply: false) : usual[^1]);
            yield return $"{chip.Paper}, {chip.Nanometres} nm, {chip.Sndr:F1} dB: "
                + $"{usual[^1]:F2} times the published power; {free[^1]:F2} with a blank supply free";
        }

        yield return $"a blank supply is the node's usual: {Misses.Describe(usual)}";
        yield return $"a blank supply is free: {Misses.Describe(free)}";
    }

    private static double Ratio(SurveyChip chip, bool pinsSupply)
    {
        var optimum = new Study(chip.Start)
        {
            Require = [$"sndr_db>={chip.Sndr}"],
            Pinned = pinsSupply ? ["adc.supply"] : [],
            Dies = 20,
            Threads = 1,
        }.Optimize();
        return optimum.Found ? optimum.Cost / chip.Power : double.PositiveInfinity;
    }
}
