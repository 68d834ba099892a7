namespace Nanowatt.Tests.Formats.Exports;

public sealed class SpecificationTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void It_gives_each_limit_at_its_worst_corner_and_keeps_a_users_text_as_text()
    {
        string chain = scratch.Write(
            "a.toml",
            "name = '<b>a|b'\n[[block]]\nname = 'adc'\ntype = 'sar'\nbits = 9\nsample_rate = '100 kHz'"
        );
        Call.Json("export", chain, "--out", scratch["a.md"]);
        string[] lines = File.ReadAllLines(scratch["a.md"]);

        Assert.Equal(@"# Specification of \<b\>a\|b", lines[0]);

        // Ten clocks of 1 µs, of which the logic may take a quarter.
        string limit = Assert.Single(lines, line =>
            line.StartsWith("| the logic's longest path", StringComparison.Ordinal)
        );
        Assert.Contains("| 250 ns |", limit, StringComparison.Ordinal);
        Assert.Contains("| ss, ", limit, StringComparison.Ordinal);
        Assert.Contains(lines, line => line.StartsWith("| SNDR on the bench", StringComparison.Ordinal));
    }

    [Fact]
    public void It_names_the_corners_at_which_a_design_fails()
    {
        Call.Json("export", "sar", "--set", "adc.sample_rate=1G", "--out", scratch["a.md"]);

        Assert.Contains("**Infeasible at tt, 27 °C:**", File.ReadAllText(scratch["a.md"]), StringComparison.Ordinal);
    }

    [Fact]
    public void An_unknown_ending_is_refused() =>
        Assert.Contains("Use .cir", Call.Refusal("export", "sar", "--out", scratch["a.gds"]), StringComparison.Ordinal);
}
