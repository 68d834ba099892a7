using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using Nanowatt.Formats.Captures;

namespace Nanowatt.Tests.Formats.Exports;

/// <summary>ngspice is the judge of the exported SAR, and so of the model.</summary>
public sealed partial class SarNetlistTests : IDisposable
{
    private static readonly string[] Free =
    [
        "range=auto",
        "mismatch=auto",
        "sampling_noise=auto",
        "unit_capacitance=10f",
    ];

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("gf180", "tt", "bits=6", "supply=3.3", "sample_rate=1M")]
    [InlineData("sky130", "ff", "bits=5", "supply=1.2", "sample_rate=1k", "switching=merged")]
    public void Ngspice_finds_the_predicted_power_and_codes(string process, string corner, params string[] settings)
    {
        var model = Export(process, corner, settings);

        var (watts, codes) = Simulate();

        Assert.InRange(watts / model.Number("predicted.power_w"), 0.75, 1.25);
        Assert.InRange(CodeError(model, codes), 0, 1);
    }

    [Fact]
    public void The_netlist_has_the_mismatch_of_its_die()
    {
        var model = Export(
            "gf180",
            "tt",
            "bits=5",
            "supply=1.8",
            "sample_rate=100k",
            "switching=split",
            "matching=150%",
            "mismatch=30%"
        );
        double[] ideal = [.. List(model, "inputs_v").Select(volts => Math.Floor(((volts / 1.8) + 0.5) * 32))];

        var (_, codes) = Simulate();

        Assert.NotEqual(ideal, codes);
        Assert.Equal(List(model, "codes"), codes);
    }

    [Fact]
    public void A_design_that_is_too_fast_fails_and_works_at_half_its_limit()
    {
        string[] design = ["bits=4", "supply=1.2", "comparator_noise=2m"];
        string[] hasty = [.. design, "sample_rate=20M"];
        var tested = Call.Json(["test", "sar", "--process", "gf180", .. Flags(hasty)]);
        double limit = tested.Number("sizing.adc.highest_rate_hz");

        var failing = Export("gf180", "tt", hasty);
        double[] ideal = [.. List(failing, "inputs_v").Select(volts => Math.Floor(((volts / 1.2) + 0.5) * 16))];

        Assert.Contains("infeasible", failing.At("warnings").ToString(), StringComparison.Ordinal);
        Assert.Contains(Simulate().Codes.Zip(ideal), pair => Math.Abs(pair.First - pair.Second) > 1);

        Export("gf180", "tt", [.. design, FormattableString.Invariant($"sample_rate={limit / 2:F0}")]);

        Assert.Equal(ideal, Simulate().Codes);
    }

    [Fact]
    public void The_raw_file_holds_a_code_for_each_conversion()
    {
        string[] settings = ["bits=3", "supply=1.8", "sample_rate=100k", "switching=merged"];
        var model = Call.Json([.. Arguments("gf180", "tt", settings), "--conversions", "5"]);
        Simulate();

        var guessed = CaptureFile.Read(scratch["x.raw"]);
        var capture = CaptureFile.Read(scratch["x.raw"], new CaptureOptions { Clock = "rows" });

        Assert.Equal(List(model, "codes"), capture.Samples.ToArray());
        Assert.Equal(List(model, "codes")[..3], guessed.Samples.ToArray()[..3].Select(code => Math.Round(code, 6)));
        Assert.Equal(100e3, guessed.Rate!.Value, 1.0);
    }

    [Fact]
    public void The_prediction_is_the_power_of_a_run_without_its_layout()
    {
        // With a tiny array and a long tone, the codes hardly matter.
        string[] settings = ["bits=6", "supply=1.8", "sample_rate=100k", "switching=merged"];
        var model = Call.Json([.. Arguments("gf180", "tt", settings), "--conversions", "1000"]);
        var tested = Call.Json(["test", "sar", "--process", "gf180", .. Flags(settings)]);

        double bare = tested.Number("power.total_w") - tested.Number("power.parts.adc.layout");

        Assert.Equal(1, model.Number("predicted.power_w") / bare, 0.01);
    }

    [Theory]
    [InlineData("monotonic switching", "switching=monotonic")]
    [InlineData("precharged switching", "switching=precharged")]
    [InlineData("`hold_capacitance`", "hold_capacitance=1p")]
    [InlineData("`dummy_switch`", "dummy_switch=true")]
    [InlineData("`logic_supply`", "logic_supply=0.8")]
    [InlineData("`common_mode`", "common_mode=0.7")]
    [InlineData("above its supply", "range=2")]
    public void What_has_no_circuit_is_refused_by_name(string named, string setting) =>
        Assert.Contains(named, Call.Refusal(Arguments("gf180", "tt", [setting])), StringComparison.Ordinal);

    [Fact]
    public void A_netlist_needs_cards()
    {
        string[] export = ["export", "sar", "--out", scratch["x.cir"]];

        Assert.Contains("no model cards", Call.Refusal(export), StringComparison.Ordinal);
        Assert.Contains("--models", Call.Refusal([.. export, "--process", "sky130"]), StringComparison.Ordinal);
        Assert.Contains(
            "lod.spice",
            Call.Refusal([.. export, "--process", "sky130", "--models", scratch.Folder]),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void A_users_names_stay_text()
    {
        string chain = scratch.Write("a.toml", "name = \"a\\n.control\"\n[[block]]\nname = 'adc'\ntype = 'sar'");
        string deck = scratch["a $b `c`.cir"];

        Call.Json("export", chain, "--process", "gf180", "--models", Needs.Data("pdk/gf180"), "--out", deck);
        string[] lines = File.ReadAllLines(deck);

        Assert.Single(lines, line => line.StartsWith(".control", StringComparison.Ordinal));
        Assert.Contains("write a__b__c_.raw input code", lines);
    }

    private static IEnumerable<string> Flags(string[] settings) =>
        Free.Concat(settings).SelectMany(setting => (string[])["--set", $"adc.{setting}"]);

    private static double[] List(JsonElement model, string key) =>
        [.. model.At($"predicted.{key}").EnumerateArray().Select(item => item.GetDouble())];

    private static double CodeError(JsonElement model, double[] codes) =>
        List(model, "codes").Zip(codes, (predicted, code) => Math.Abs(predicted - code)).Max();

    private static double Parse(Match match) => double.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture);

    [GeneratedRegex(@"power_w = (\S+)")]
    private static partial Regex Power();

    [GeneratedRegex(@"^\d+\t\S+\t(\S+)", RegexOptions.Multiline)]
    private static partial Regex Code();

    private string[] Arguments(string process, string corner, string[] settings) =>
        [
            .. (string[])["export", "sar", "--process", process, "--corner", corner, "--out", scratch["x.cir"]],
            .. (string[])["--models", Needs.Data($"pdk/{process}")],
            .. Flags(settings),
        ];

    private JsonElement Export(string process, string corner, params string[] settings) =>
        Call.Json([.. Arguments(process, corner, settings), "--conversions", "2"]);

    private (double Watts, double[] Codes) Simulate()
    {
        string log = Needs.Run(Needs.Program("ngspice"), ["-b", "x.cir"], scratch.Folder);
        return (Parse(Power().Match(log)), [.. Code().Matches(log).Select(Parse)]);
    }
}
