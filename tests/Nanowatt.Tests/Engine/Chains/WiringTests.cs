using Nanowatt.Chains;
using Nanowatt.Formats.Chains;
using Nanowatt.Runs;

namespace Nanowatt.Tests.Engine.Chains;

public class WiringTests
{
    private const string TwoSites = """
        [source]
        type = "ecg"
        [[block]]
        name = "chest"
        type = "electrodes"
        mains_frequency = 60
        [[block]]
        name = "wrist"
        type = "electrodes"
        input = "source"
        [[block]]
        type = "mains"

        """;

    [Theory]
    [InlineData("", "wrist", 50)]
    [InlineData("listens = ['chest']", "chest", 60)]
    [InlineData("listens = 'CHEST'", "chest", 60)]
    public void A_block_listens_to_the_nearest_driver_unless_the_file_names_one(string line, string driver, int hertz)
    {
        var chain = ChainFile.Parse(ChainFile.ToText(ChainFile.Parse(TwoSites + line)));

        Assert.Equal(
            [new Connection(driver, "mains", "mains")],
            chain.Connections.Where(wire => wire.Carries != "signal")
        );
        Assert.Equal(hertz, Simulator.Run(chain).Figure("mains.frequency_hz"));
    }

    [Fact]
    public void An_empty_list_cuts_the_connection()
    {
        var chain = ChainFile.Parse(TwoSites + "listens = []");

        Assert.All(chain.Connections, wire => Assert.Equal("signal", wire.Carries));
        Assert.Null(Simulator.Run(chain).Metrics.Number("mains.body_v"));
    }

    [Theory]
    [InlineData("listens = ['chets']", "Did you mean 'chest'")]
    [InlineData("[[block]]\ntype = 'qrs'\nlistens = ['chest']", "drives nothing that this block listens to")]
    [InlineData("[[block]]\ntype = 'dac'\n[[block]]\ntype = 'gate'\nlistens = ['chest']", "drives nothing")]
    public void A_connection_that_cannot_be_is_refused(string lines, string cause) =>
        Assert.Contains(cause, Assert.Throws<NanowattException>(() => ChainFile.Parse(TwoSites + lines)).Message);

    [Theory]
    [InlineData("type = 'spi'", "spi: nothing listens to its registers")]
    [InlineData("type = 'calibration-tone'", "calibration-tone: nothing listens to its test tone")]
    [InlineData("type = 'electrodes'\ntest_current = '1 nA'", "electrodes: nothing listens to its test current")]
    [InlineData("type = 'thermistor'", "thermistor: nothing listens to its excitation")]
    public void A_port_that_nothing_listens_to_is_warned_of(string block, string warning) =>
        Assert.Contains(Simulator.Run(ChainFile.Parse("[[block]]\n" + block)).Warnings, text =>
            text.StartsWith(warning, StringComparison.Ordinal)
        );
}
