using System.Globalization;
using System.Text.RegularExpressions;
using Nanowatt.Benches;
using Nanowatt.Blocks.Converters.SigmaDelta;
using Nanowatt.Chains;
using Nanowatt.Formats.Chains;
using Nanowatt.Processes;

namespace Nanowatt.Benchmarks.Survey;

/// <summary>
/// Sizes each switched-capacitor sigma-delta of the survey from its node, supply, rate and SNDR. Designs on a grid get
/// their capacitor from a noise budget, and the cheapest that is feasible and reaches the SNDR on the bench counts.
/// Papers leave the decimator out of their power, and so does this.
/// </summary>
internal sealed partial class SigmaDeltaSurvey : Benchmark
{
    private const double Level = -0.5;

    // The budget leaves this share of the noise for what it does not foresee.
    private const double Spare = 0.15;
    private const int MostTries = 30;

    public override string Name => "survey-sigma-delta";

    public override IEnumerable<string> Run()
    {
        List<double> ratios = [];
        var chips = Chips(Data("survey/isscc.csv")).ToList();
        foreach (var chip in chips)
        {
            var (design, power) = Size(chip);
            ratios.Add(power / chip.Power);
            yield return $"{chip.Paper}, {chip.Nanometres} nm, {chip.Sndr:F1} dB: "
                + (
                    design is null
                        ? "no design"
                        : $"{ratios[^1]:G2} times the published power, with order {design.Order}, "
                            + $"{design.QuantiserBits} bits and oversampling {design.Oversampling}"
                );
        }

        yield return Misses.Describe(ratios);
        yield return $"of those with a design: {Misses.Describe(ratios.Where(double.IsFinite))}";
        var recent = ratios.Where((_, index) => string.CompareOrdinal(chips[index].Paper, "2018") > 0);
        yield return $"since 2018: {Misses.Describe(recent)}";
    }

    // Low-pass, with no continuous-time stage, in CMOS of 28 to 600 nm, and of up to 1 MHz bandwidth.
    private static IEnumerable<SurveyChip> Chips(string path)
    {
        string[][] rows = [.. File.ReadLines(path).Select(line => CommaOutsideQuotes().Split(line))];
        foreach (string[] cells in rows.Skip(1))
        {
            string Text(string column) => cells[Array.IndexOf(rows[0], column)];
            double? Number(string column) =>
                double.TryParse(Text(column), CultureInfo.InvariantCulture, out double number) ? number : null;

            string[] kinds = Text("architecture").Trim('"').Split(',', StringSplitOptions.TrimEntries);
            if (
                kinds.Contains("SDSC")
                && !kinds.Intersect(["SDCT", "BP"]).Any()
                && Number("node_um") is >= 0.028 and <= 0.6 and var node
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

    private static (SigmaDeltaParameters? Design, double Power) Size(SurveyChip chip)
    {
        var start = Presets.Load("sigma-delta").With("process.use", $"{chip.Nanometres}nm");
        var process = start.Process;
        double supply = chip.Supply ?? process.Supply;
        var candidates =
            from order in Enumerable.Range(2, 3)
            from bits in Enumerable.Range(1, 4)
            from oversampling in Enumerable.Range(4, 7).Select(power => 1 << power)
            let loop = new SigmaDeltaParameters
            {
                Bits = 24,
                SampleRate = chip.Rate,
                Supply = supply,
                Order = order,
                QuantiserBits = bits,
                Oversampling = oversampling,

                // Enough for the integrators not to leak in the band, nor to distort.
                AmplifierGain = Math.Max(20 + (20 * Math.Log10(oversampling)), chip.Sndr - 15),
            }
            let candidate = Budget(loop with { Range = 1.99 * loop.FullScale * supply }, chip.Sndr, process)
            where candidate is not null
            orderby candidate.Value.Current
            select candidate.Value.Design;
        return candidates
            .Take(MostTries)
            .Select(design => ((SigmaDeltaParameters?)design, Power: Power(start.With("adc", design), chip.Sndr)))
            .FirstOrDefault(tried => double.IsFinite(tried.Power), (null, double.PositiveInfinity));
    }

    // Infinite for a design that fails.
    private static double Power(Chain chain, double sndr)
    {
        try
        {
            var sheet = VirtualBench.Test(chain, new BenchOptions { Amplitude = Level, Samples = 1024 });
            double Figure(string key) => sheet.Metrics.Number(key) ?? double.NaN;

            bool feasible = sheet.Findings.OfType<DesignFinding>().Single().Violations.Count == 0;
            return feasible && Figure("sndr_db") >= sndr
                ? Figure("power.total_w") - Figure("power.parts.adc.decimator")
                : double.PositiveInfinity;
        }
        catch (NanowattException)
        {
            // The bench refuses a design so starved that its output does not move.
            return double.PositiveInfinity;
        }
    }

    // The capacitor whose thermal noise takes what quantisation leaves, and the modulator's current with it.
    private static (SigmaDeltaParameters Design, double Current)? Budget(
        SigmaDeltaParameters design,
        double sndr,
        Process process
    )
    {
        double allowed = (1 - Spare) * design.InputRange * design.InputRange / 8 * Math.Pow(10, (Level - sndr) / 10);
        double step = 2 * design.Reference / design.Elements;
        double left = allowed - (step * step / 12 * Passed(design, design.Shaping().GainAt));
        if (left < allowed / 4)
        {
            return null;
        }

        double variance = left / Passed(design, _ => 1);
        double least = design.Elements * process.Rules.LeastCapacitor;
        design = design with { SamplingCapacitance = Math.Max(least, 4 * process.KT / variance) };
        double excess = Math.Pow(new SigmaDeltaCircuit(design, process).Noise, 2) / variance;
        design = design with { SamplingCapacitance = Math.Max(least, excess * design.SamplingCapacitance) };
        double reference = design.Clock * design.SamplingCapacitance * design.Reference;
        return design.SamplingCapacitance > 1e-9
            ? null
            : (design, reference + new SigmaDeltaCircuit(design, process).Currents.Sum(part => part.Current));
    }

    // The share of a white noise's power that passes a shaping and the decimator.
    private static double Passed(SigmaDeltaParameters design, Func<double, double> shaping)
    {
        int points = 4 * design.Oversampling;
        return Enumerable
            .Range(0, points)
            .Select(point => Math.PI * (point + 0.5) / points)
            .Average(angle =>
            {
                double sinc = Math.Sin(design.Oversampling * angle / 2) / (design.Oversampling * Math.Sin(angle / 2));
                return Math.Pow(shaping(angle) * Math.Pow(sinc, design.Stages), 2);
            });
    }

    [GeneratedRegex(""",(?=(?:[^"]*"[^"]*")*[^"]*$)""")]
    private static partial Regex CommaOutsideQuotes();
}
