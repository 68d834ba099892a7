namespace Nanowatt.Tests.Formats.Processes;

public class ShowProcessTests
{
    // The expected figures are from a chain of such inverters in ngspice, measured apart from this project's decks.
    [Theory]
    [InlineData("1.8", "tt", "27", "gate.delay_s", 23e-12, 0.25)]
    [InlineData("1 V", "tt", "27", "gate.delay_s", 125e-12, 0.25)]
    [InlineData("600mV", "tt", "27", "gate.delay_s", 10.5e-9, 0.25)]
    [InlineData("0.4", "tt", "27", "gate.delay_s", 607e-9, 0.25)]
    [InlineData("1", "tt", "27", "gate.leakage_a", 22e-12, 0.5)]
    [InlineData("1", "FF", "85", "gate.leakage_a", 7.7e-9, 0.5)]
    public void Show_gives_a_figure_at_a_point(
        string supply,
        string corner,
        string celsius,
        string key,
        double expected,
        double tolerance
    )
    {
        var json = Call.Json("show", "sky130", "--supply", supply, "--corner", corner, "--temperature", celsius);

        Assert.Equal(1, json.Number(key) / expected, tolerance);
        Assert.False(json.At("estimate").GetBoolean());
    }

    [Fact]
    public void A_generic_node_says_that_it_is_an_estimate()
    {
        Assert.True(Call.Json("show", "65nm").At("estimate").GetBoolean());
        Assert.Contains("An estimate", Call.Tool("show", "65nm").Out, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("0.2", "extrapolated")]
    [InlineData("0.2", "does not latch")]
    [InlineData("3.3", "over the 1.98 V")]
    public void A_supply_beyond_the_process_is_warned_of(string supply, string warning) =>
        Assert.Contains(warning, Call.Tool("show", "sky130", "--supply", supply).Error, StringComparison.Ordinal);

    [Theory]
    [InlineData("no corner 'sf'", "sky130", "--corner", "sf")]
    [InlineData("out of range", "sky130", "--temperature", "300")]
    [InlineData("'sar' is no process", "sar", "--supply", "1")]
    [InlineData("sky130", "sky13")]
    [InlineData("absent.json", "absent.json")]
    public void A_mistake_is_refused(string message, params string[] arguments) =>
        Assert.Contains(message, Call.Refusal(["show", .. arguments]), StringComparison.Ordinal);

    [Fact]
    public void List_names_the_processes()
    {
        var processes = Call.Json("list").At("processes").EnumerateArray();

        var kinds = processes.ToDictionary(each => each.At("name").GetString()!, each => each.At("kind").GetString());

        Assert.Equal(["measured", "measured", "estimate"], [kinds["sky130"], kinds["gf180"], kinds["180nm"]]);
    }
}
