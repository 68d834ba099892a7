using static Nanowatt.Tests.Support.Preset;

namespace Nanowatt.Tests.Soc;

public class RangeEndTests
{
    [Theory]
    [InlineData("soc-ecg-motion", "electrodes dac afe")]
    [InlineData("soc-lead-off", "electrodes lead-off")]
    [InlineData("soc-ecg-3lead", "leads")]
    [InlineData("soc-ecg", "spi mains")]
    [InlineData("soc-emg", "source emg")]
    [InlineData("soc-eeg", "source mux eeg")]
    [InlineData("soc-gain-calibration", "tone calibration", "tone.duration=0.2")]
    [InlineData("soc-temperature", "source sensor readout")]
    [InlineData("soc-pressure", "source sensor")]
    [InlineData("soc-impedance", "source sensor")]
    [InlineData("soc-stimulator", "stimulator")]
    [InlineData("sigma-delta", "adc", "source.sample_rate=1k", "adc.oversampling=16", "source.duration=10 ms")]
    public void Either_end_of_every_range_gives_finite_values_or_a_clear_refusal(string preset, string blocks, params string[] settings)
    {
        var chain = With(preset, ["source.duration=1.25", .. settings]);
        var ends = from block in blocks.Split(' ')
                   from parameter in chain.ParametersOf(block).Declared()
                   where parameter.IsNumber && $"{block}.{parameter.Key}" != "source.duration"
                   from end in new[] { parameter.Min, parameter.Max }
                   select (Block: block, Key: $"{block}.{parameter.Key}", Value: end);
        Assert.All(ends, end =>
        {
            var error = Record.Exception(() => Assert.True(Array.TrueForAll(Rig.Run(chain.With(end.Key, end.Value), block: end.Block).Values, double.IsFinite)));
            Assert.True(error is null or NanowattException, error?.ToString());
        });
    }
}
