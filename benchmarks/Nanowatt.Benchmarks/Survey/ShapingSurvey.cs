using System.Globalization;
using Nanowatt.Benches;
using Nanowatt.Blocks.Converters.Sar;
using Nanowatt.Chains;
using Nanowatt.Formats.Chains;
using Nanowatt.Signals;

namespace Nanowatt.Benchmarks.Survey;

/// <summary>
/// Sizes each noise-shaping SAR of the survey from its node, supply, bandwidth and SNDR. The cheapest candidate that is
/// feasible and reaches the SNDR on the bench counts. Papers leave the decimator out of their power, and so does this.
/// It also fits <see cref="ShapingDesign.AnalogOverhead"/>, on the candidates' own power.
/// </summary>
internal sealed class ShapingSurvey : Benchmark
{
    private const int MostTries = 12;

    public override string Name => "survey-noise-shaping";

    public override IEnumerable<string> Run()
    {
        List<double> ratios = [];
        Entry[] entries = [.. Chips(Data("survey/isscc.csv")).Select(Size)];
        foreach (var entry in entries)
        {
            var chip = entry.Chip;
            var (design, sndr, power) = Verify(entry);
            ratios.Add(power / chip.Power);
            string found = design is null
                ? "no design"
                : $"{ratios[^1]:F2} times the published power, and {sndr:F1} dB on the bench; {design.Loop} of order "
                    + $"{design.Order}, {design.QuantiserBits} bits, oversampling {design.Oversampling}";
            yield return $"{chip.Paper}, {chip.Nanometres} nm, {chip.Sndr:F1} dB: {found}";
        }

        var leftOut = entries.Select(entry => entry.Ratio(Fit([.. entries.Where(other => other != entry)])));
        yield return $"on the bench, with an overhead of {ShapingDesign.AnalogOverhead}: {Misses.Describe(ratios)}";
        yield return $"the overhead that fits best is {Fit(entries)}";
        yield return $"with each chip left out of the fit: {Misses.Describe(leftOut)}";
        yield return $"with no overhead: {Misses.Describe(entries.Select(entry => entry.Ratio(1)))}";
    }

    // The whole number that brings the median ratio nearest to 1, which one far chip does not sway.
    private static double Fit(Entry[] entries) =>
        Enumerable
            .Range(1, 20)
            .MinBy(overhead =>
            {
                double[] ratios = [.. entries.Select(entry => entry.Ratio(overhead)).Order()];
                return Math.Abs(Math.Log(ratios[(ratios.Length - 1) / 2] * ratios[ratios.Length / 2]));
            });

    // Oversampling SARs of 28 to 350 nm, with up to 1 MHz of bandwidth. A quoted architecture is a hybrid.
    private static IEnumerable<SurveyChip> Chips(string path)
    {
        string[][] rows = [.. File.ReadLines(path).Select(line => line.Split(','))];
        foreach (string[] cells in rows.Skip(1))
        {
            string Text(string column) => cells[Array.IndexOf(rows[0], column)];
            double? Number(string column) =>
                double.TryParse(Text(column), CultureInfo.InvariantCulture, out double number) ? number : null;

            if (
                Text("architecture") == "SAR"
                && Number("osr") > 1
                && Number("node_um") is >= 0.028 and <= 0.35 and var node
                && Number("nyquist_rate_hz") is <= 2e6 and var rate
                && Number("sndr_db") is { } sndr
                && Number("power_w") is { } power
            )
            {
                string paper = $"{Text("year")} {Text("paper")}";
                yield return new(paper, (int)Math.Round(1000 * node), Number("supply_v"), rate, sndr, power);
            }
        }
    }

    private static Entry Size(SurveyChip chip)
    {
        var chain = Presets.Load("sar-noise-shaping").With("process.use", $"{chip.Nanometres}nm");
        var process = chain.Process;
        double supply = Math.Min(chip.Supply ?? process.Supply, process.Rules.HighestAnalogSupply);
        var start = new NoiseShapingParameters
        {
            Bits = 26,
            SampleRate = chip.Rate,
            Supply = supply,
            LogicSupply = Math.Min(supply, process.Supply),
        };
        var feasible = ShapingCandidates
            .For(start, process, chip.Sndr)
            .Where(candidate => IsFeasible(chain.With("adc", candidate.Design), candidate.Design.Clock));
        return new Entry(chip, chain, [.. feasible]);
    }

    private static (NoiseShapingParameters? Design, double Sndr, double Power) Verify(Entry entry)
    {
        var (chip, chain, candidates) = entry;
        var cheapest = candidates.OrderBy(candidate => candidate.Power(ShapingDesign.AnalogOverhead));
        foreach (var (design, _, _) in cheapest.Take(MostTries))
        {
            var metrics = VirtualBench.Test(chain.With("adc", design), new BenchOptions { Samples = 1024 }).Metrics;
            double Figure(string key) => metrics.Number(key) ?? double.NaN;

            if (Figure("sndr_db") >= chip.Sndr)
            {
                return (design, Figure("sndr_db"), Figure("power.total_w") - Figure("power.parts.adc.decimator"));
            }
        }

        return (null, double.NaN, double.PositiveInfinity);
    }

    // Building a chain checks it, with no run.
    private static bool IsFeasible(Chain chain, double rate)
    {
        var context = new RunContext { Duration = 1 / rate, Wanted = DesignFinding.Alone };
        var built = new ChainRun(chain, new SignalInfo { Rate = rate, Unit = "V" }, context);
        return built.Context.Designs.TrueForAll(design => design.Violations.Count == 0);
    }

    private sealed record Entry(SurveyChip Chip, Chain Chain, ShapingCandidates.Candidate[] Candidates)
    {
        public double Ratio(double overhead) =>
            Candidates.Select(candidate => candidate.Power(overhead)).Append(double.PositiveInfinity).Min()
            / Chip.Power;
    }
}
