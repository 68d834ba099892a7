using Nanowatt.Formats.Chains;
using Nanowatt.Runs;
using Nanowatt.Signals;

namespace Nanowatt.Tests.Lab.Runs;

public sealed class ChannelChoiceTests
{
    // Each channel is "name|unit|level", and the last is the one to take.
    [Theory]
    [InlineData("apnea", "CPAP Flow|L/s|0", "EEG|uV|1", "Nasal Pressure|cmH2O|1")]
    [InlineData("breath-rate", "channel 1|FS|0", "channel 2|FS|1")]
    [InlineData("breath-rate", "EEG|uV|1", "Tracheal sound|uV|1")]
    [InlineData("qrs", "I|mV|0", "EMG|mV|1", "II|mV|1")]
    public void A_live_channel_of_the_right_kind_is_taken(string preset, params string[] channels)
    {
        string[][] parts = Array.ConvertAll(channels, channel => channel.Split('|'));
        var recording = new MemoryRecording(
            "made",
            [.. parts.Select(part => new Channel(part[0], part[1], 100, 6000))],
            [.. parts.Select(part => Rig.Sine(0.25, part[2] == "0" ? 0 : 1, 100, 6000))]
        );

        Assert.Equal(
            channels.Length - 1,
            Assert.Single(ChannelChoice.Choose(recording, ChainFile.Load(preset).Source, new RunOptions(), [])).Index
        );
    }

    [Theory]
    [InlineData("qrs", "counts", "5uV", 5e-6)]
    [InlineData("qrs", "", "0.005 mV", 5e-6)]
    [InlineData("qrs", "MV", null, 1e-3)]
    [InlineData("qrs", "FS", null, 1e-3)]
    [InlineData("breath-rate", "8 bit", null, 1)]
    public void A_unit_or_the_size_of_a_count_sets_the_scale(string preset, string own, string? given, double scale) =>
        Assert.Equal(
            scale,
            ChannelChoice
                .Choose(
                    Recording.FromSamples(new double[] { 0, 1 }, 100, own),
                    ChainFile.Load(preset).Source,
                    new RunOptions { Unit = given },
                    []
                )[0]
                .Scale,
            1e-15
        );
}
