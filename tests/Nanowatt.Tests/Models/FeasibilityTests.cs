using CsCheck;
using Nanowatt.Benches;
using Nanowatt.Benches.Survey;
using Nanowatt.Chains;
using Nanowatt.Formats.Chains;
using Nanowatt.Parameters;
using Nanowatt.Results;
using Nanowatt.Runs;

namespace Nanowatt.Tests.Models;

public class FeasibilityTests
{
    private static readonly string[] Processes = ["28nm", "65nm", "130nm", "180nm", "350nm", "sky130", "gf180"];

    public static TheoryData<string> AllPresets => [.. Presets.Names];

    [Theory]
    [MemberData(nameof(AllPresets))]
    public void Every_preset_is_feasible_as_it_stands(string name) =>
        Assert.Empty(
            Simulator.Run(Presets.Load(name), null, new RunOptions { Wanted = DesignFinding.Alone }).Violations
        );

    [Theory]
    [InlineData("sar", "adc.sample_rate=10G", "timing")]
    [InlineData("sar", "adc.sample_rate=1G adc.logic_supply=0.2", "logic_supply")]
    [InlineData("sar", "adc.range=3", "reference")]
    [InlineData("sar", "adc.switch_capacitance=10f adc.supply=0.4 adc.range=0.4", "tracking")]
    [InlineData("afe-8ch", "afe.supply=0.3", "headroom")]
    [InlineData("afe-8ch", "afe.cmrr=200", "cmrr")]
    [InlineData("afe-8ch", "afe.input_share=0.9", "input_share")]
    [InlineData("pipeline-12b", "adc.supply=0.3", "headroom")]
    [InlineData("sigma-delta", "adc.sample_rate=10M adc.oversampling=1000 adc.supply=0.2 adc.range=0.1", "timing")]
    public void A_design_beyond_its_process_names_the_rule(string preset, string settings, string rule)
    {
        var metrics = new BenchSession(Preset.With(preset, settings.Split(' ')), new BenchOptions(), ["violations"])
            .Test(1)
            .Metrics;

        Assert.Contains(rule, metrics.Items("violations").Select(violation => violation.Text("rule")));
    }

    [Theory]
    [InlineData("sar", 300)]
    [InlineData("sar-8b", 100)]
    [InlineData("sar-2b-step", 100)]
    [InlineData("sar-noise-shaping", 80)]
    [InlineData("sigma-delta", 40)]
    [InlineData("level-crossing", 40)]
    [InlineData("pipeline-12b", 40)]
    public void No_feasible_converter_beats_thermal_noise_or_the_survey_threefold(string preset, int steps)
    {
        string[] keys = ["sndr_db", "power.total_w", "survey.energy_j"];
        Climb(preset, "adc", steps, keys, (chain, metrics) =>
        {
            double sndr = metrics.Figure("sndr_db");
            double energy = metrics.Figure("survey.energy_j");

            // To move a sampled capacitor whose kT/C leaves this SNDR over the whole supply takes 8·kT·SNDR.
            double thermal = 8 * chain.Process.KT * Math.Pow(10, sndr / 10);
            return energy / Math.Max(thermal, AdcSurvey.BestEnergy(metrics.Figure("survey.nyquist_rate_hz"), sndr) / 3);
        });
    }

    // A single bipolar transistor has an NEF of 1. A design without gain is a passive divider, which needs no current.
    [Theory]
    [InlineData("afe-8ch", "afe", 40)]
    [InlineData("apnea-monitor", "chip_amp", 40)]
    public void No_feasible_amplifier_beats_the_shot_noise_of_its_current(string preset, string block, int steps) =>
        Climb(preset, block, steps, ["front_end.nef", "front_end.gain_db"], (_, metrics) =>
            metrics.Figure("front_end.nef")
        );

    // Tries random changes over the whole of each range, and keeps those that bring a feasible design nearer to its
    // limit. The slack is the figure over that limit.
    private static void Climb(string preset, string block, int steps, string[] keys, Func<Chain, Metrics, double> slack)
    {
        var random = new PCG(1, 1);
        var best = Presets.Load(preset);
        double least = double.PositiveInfinity;
        int feasible = 0;
        for (int step = 0; step < steps; step++)
        {
            var chain = step == 0 ? best : Changed(best, block, random);
            if (Measure(chain, block, keys) is not { } metrics)
            {
                continue;
            }

            double found = slack(chain, metrics);
            Assert.True(found >= 1, $"{found:G3} of the limit:\n{ChainFile.ToText(chain)}");
            feasible++;
            if (found < least)
            {
                best = chain;
                least = found;
            }
        }

        Assert.InRange(feasible, steps / 5, steps);
    }

    private static Chain Changed(Chain chain, string block, PCG random)
    {
        double Uniform() => random.Next(1 << 20) / (double)(1 << 20);
        T Pick<T>(IReadOnlyList<T> items) => items[(int)random.Next((uint)items.Count)];

        var parameters = chain.ParametersOf(block);
        List<Parameter> declared = [.. parameters.Declared().Where(known => known.IsNumber || known.Choices.Count > 0)];
        chain = Uniform() < 0.1 ? chain.With("process.use", Pick(Processes)) : chain;
        for (int change = (int)random.Next(2); change >= 0; change--)
        {
            var parameter = Pick(declared);
            string key = $"{block}.{parameter.Key}";
            if (!parameter.IsNumber)
            {
                chain = chain.With(key, Pick(parameter.Choices));
                continue;
            }

            double low = parameter.Min > 0 ? parameter.Min : parameter.Max * 1e-9;
            double anywhere = low * Math.Pow(parameter.Max / low, Uniform());
            double now = System.Convert.ToDouble(
                parameter.ValueIn(parameters) ?? anywhere,
                System.Globalization.CultureInfo.InvariantCulture
            );
            double value = Uniform() switch
            {
                < 0.15 => parameter.Min,
                < 0.4 => anywhere,
                _ => Math.Clamp(now * Math.Pow(4, (2 * Uniform()) - 1), parameter.Min, parameter.Max),
            };
            chain = chain.With(key, parameter.IsInteger ? Math.Round(value) : value);
        }

        return chain;
    }

    // Null for a design that is refused or infeasible, that resolves nothing, or whose test would take long.
    private static Metrics? Measure(Chain chain, string block, string[] keys)
    {
        try
        {
            var options = new BenchOptions { Block = block, Samples = block == "adc" ? 1024 : null };
            var fixture = FixtureChoice.Of(chain, options)[0];
            bool slow = fixture.IsConverter
                ? fixture.Source.Rate > 1e4 * fixture.Output.Rate
                : fixture.Output.Rate > 2e5 * fixture.Setup.NoiseFrom || fixture.Output.Rate > 1e4 * fixture.Setup.Tone;
            if (slow || fixture.Designs.Any(design => design.Violations.Count > 0))
            {
                return null;
            }

            var metrics = new BenchSession(chain, options, [.. keys, "feasible"]).Test(1).Metrics;
            return metrics.Number("feasible") == 1 && keys.All(key => metrics.Number(key) > 0) ? metrics : null;
        }
        catch (NanowattException)
        {
            return null;
        }
    }
}
