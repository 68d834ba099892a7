using Nanowatt.Benches;
using Nanowatt.Chains;
using Nanowatt.Formats.Chains;
using Nanowatt.Runs;

namespace Nanowatt.Tests.Breathing;

public class ParameterEndTests
{
    [Theory]
    [InlineData("envelope", 0.02, "source detector")]
    [InlineData("breath-monitor", 0.2, "microphone afe radio battery")]
    [InlineData("breath-rate", 6, "source breaths")]
    [InlineData("photo-pwm", 0.1, "source adc")]
    [InlineData("pesticide-meter", 40, "source cuvette assay")]
    public void Each_end_of_each_range_gives_a_finite_power_or_a_clear_refusal(string preset, double seconds, string blocks)
    {
        var design = ChainFile.Load(preset);
        foreach (string block in blocks.Split(' '))
        {
            foreach (var parameter in design.ParametersOf(block).Declared().Where(parameter => parameter.IsNumber))
            {
                foreach (double end in new[] { parameter.Min, parameter.Max })
                {
                    var chain = design.With($"{block}.{parameter.Key}", end);
                    var error = Record.Exception(() =>
                    {
                        Assert.InRange(Simulator.Run(chain, null, new RunOptions { To = seconds }).Metrics.Number("power.total_w") ?? (preset == "breath-rate" ? 0 : -1), 0, 1e12);
                        if (block != Chain.SourceName && chain.Kind is "converter" or "front end")
                        {
                            VirtualBench.Test(chain, new BenchOptions { Block = block });
                        }
                    });
                    Assert.True(error is null or NanowattException, $"{block}.{parameter.Key} = {end}: {error}");
                }
            }
        }
    }
}
