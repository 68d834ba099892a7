using System.Text.RegularExpressions;
using Nanowatt.Formats.Processes;
using Nanowatt.Processes;
using Nanowatt.Processes.Measured;

namespace Nanowatt.Tests.Formats.Processes;

public sealed class CharacterizeTests : IDisposable
{
    // Long devices with no field, velocity or drain effects, so that the textbook's laws hold.
    private const string Plain = "level=8 version=3.3.0 tox=1e-8 ua=0 ub=0 uc=0 vsat=1e7 rdsw=0 noimod=2 k1=0.4 k2=0";

    private const string Cards = $"""
        * Two transistors
        .lib typical
        .model nch nmos {Plain} vth0=0.5 u0=400
        .model pch pmos {Plain} vth0=-0.5 u0=150
        .endl typical

        """;

    private const string Description = """
        name = "textbook"
        temperatures_c = [27, 85]
        [cards]
        nmos = "nch"
        pmos = "pch"
        element = "m"
        [corners]
        tt = ".lib cards.lib typical"
        [supply]
        nominal_v = 2
        points_v = [1.5, 2]
        [sizes]
        short_length_um = 2
        long_length_um = 10
        least_width_um = 1
        unit_width_n_um = 10
        unit_width_p_um = 20
        junction_length_um = 1
        gate_area_um2 = 400
        [matching]
        n_mv_um = 10
        p_mv_um = 12
        [capacitor]
        density_ff_per_um2 = 4
        matching_percent_um = 1
        least_ff = 10
        """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Cards_of_ones_own_give_the_textbook_figures()
    {
        Needs.Program("ngspice");
        const double Oxide = 3.453e-11 / 1e-8;

        var json = Call.Json(Arguments(Description));

        Assert.Equal(1, json.Number("nmos.on_resistance_ohm") * 0.04 * Oxide * 5 * (2 - 0.5), 0.1);
        Assert.Equal(1, json.Number("pmos.on_resistance_ohm") * 0.015 * Oxide * 10 * (2 - 0.5), 0.1);
        Assert.InRange(json.Number("gate.capacitance_f") / (Oxide * 30e-6 * 2e-6), 0.7, 1.2);
        Assert.Equal(0.5 + Math.Sqrt(2 * 300e-9 / (0.04 * Oxide)), json.Number("nmos.threshold_v"), 0.1);
        Assert.Equal(12e-9, json.Number("pmos.matching_v_m"), 1e-15);
        Assert.Equal(0.02, json.Number("capacitor.mismatch_at_1ff"), 1e-9);
        Assert.Equal(json.Number("gate.delay_s"), Call.Json("show", scratch["out.json"]).Number("gate.delay_s"));
    }

    [Theory]
    [InlineData("sky130")]
    [InlineData("gf180")]
    public void The_built_in_tables_are_what_their_description_measures(string name)
    {
        Needs.Program("ngspice");
        string models = Needs.Data($"pdk/{name}");
        string few = "temperatures_c = [27, 75]\n" + ProcessDescription.Load(name).Text.ReplaceLineEndings("\n");
        few = Regex.Replace(few, @"\n(ss|ff|sf|fs) = .*", "");
        few = Regex.Replace(few, "points_v = .*", "points_v = [0.8, 1.8]");
        few = Regex.Replace(few, @"lines = (\[[^\]]*\]|.*)", "n_mv_um = 5\np_mv_um = 5");

        var fresh = MeasuredTechnology.Parse(new ProcessDescription(few, name).Characterize(models), name);

        double[] Figures(Technology technology)
        {
            var devices = technology.At("tt", 75).Devices;
            var (gate, latch) = (devices.GateAt(0.8), devices.LatchAt(1.8));
            double flicker = devices.Bias(Polarity.P, ChannelLength.Long, 0.1).Flicker;
            return
            [
                gate.Delay,
                gate.Leakage,
                latch.Energy,
                latch.Delay,
                flicker,
                devices.Conductance(Polarity.N, 1, 0.5),
            ];
        }

        Assert.All(Figures(fresh).Zip(Figures(Technologies.Find(name)!)), pair =>
            Assert.Equal(1, pair.First / pair.Second, 0.03)
        );
    }

    // The cards state 7.148 and 6.66 mV·µm for a pair, and 200 devices find a deviation to 5 %.
    [Fact]
    public void The_measured_matching_is_that_which_the_cards_state()
    {
        var rules = Technologies.Find("gf180")!.Rules;

        Assert.Equal(1, rules.MatchingN / 7.148e-9, 0.15);
        Assert.Equal(1, rules.MatchingP / 6.66e-9, 0.15);
    }

    [Theory]
    [InlineData("nominal_v = 2", "nominal_v = \"two\"", "line 10: nominal_v cannot be 'two'")]
    [InlineData("nominal_v = 2", "nominal = 2", "nominal_v")]
    [InlineData("nominal_v = 2", "", "nominal_v is missing")]
    [InlineData("short_length_um = 2", "short_length_um = 2e-6", "line 13")]
    [InlineData("[sizes]", "[size]", "there is no table [size]")]
    [InlineData("[1.5, 2]", "[2, 2]", "two or more")]
    [InlineData("[27, 85]", "[50, 85]", "27 °C")]
    [InlineData("tt =", "typical =", "Name it tt")]
    [InlineData("\"m\"", "\"q\"", "no element")]
    [InlineData("\"nch\"", "\"nch w=1\"", "not a name")]
    [InlineData("\"textbook\"", "\"../textbook\"", "not a name")]
    [InlineData(".lib cards.lib typical", ".control", "does not load model cards")]
    [InlineData("cards.lib", "absent.lib", "absent.lib, which does not exist")]
    [InlineData("n_mv_um = 10", "lines = \".param mismatch=1\"", "both lines and figures")]
    public void A_mistake_in_the_description_is_refused(string sound, string mistaken, string message) =>
        Refuses(Description.Replace(sound, mistaken, StringComparison.Ordinal), message);

    [Theory]
    [InlineData("\"nch\"", "\"absent\"", "absent")]
    [InlineData("\"m\"", "\"x\"", "unknown subckt")]
    [InlineData("cards.lib typical", "cards.lib slow", "slow")]
    [InlineData("\"nch\"", "\"pch\"", "does not turn on and off")]
    [InlineData("n_mv_um = 10\np_mv_um = 12", "lines = \".param mismatch=1\"", "leave all devices alike")]
    public void Cards_that_do_not_fit_the_description_are_refused(string sound, string mistaken, string message)
    {
        Needs.Program("ngspice");

        Refuses(Description.ReplaceLineEndings("\n").Replace(sound, mistaken, StringComparison.Ordinal), message);
    }

    [Fact]
    public void A_missing_simulator_is_named() =>
        Refuses(Description, "Install ngspice", "--ngspice", scratch["absent"]);

    [Fact]
    public void A_printed_description_can_be_read_again()
    {
        string path = scratch.Write("mine.toml", Call.Tool("characterize", "gf180", "--describe").Out);

        Assert.Equal("gf180", ProcessDescription.Load(path).Name);
    }

    // The folder's name has a space and a capital, both of which ngspice is apt to lose.
    private string[] Arguments(string description)
    {
        Directory.CreateDirectory(scratch["My cards"]);
        scratch.Write("My cards/cards.lib", Cards);
        string path = scratch.Write("cards.toml", description);
        return ["characterize", path, "--models", scratch["My cards"], "--out", scratch["out.json"]];
    }

    private void Refuses(string description, string message, params string[] flags)
    {
        Assert.Contains(message, Call.Refusal([.. Arguments(description), .. flags]), StringComparison.Ordinal);
        Assert.False(File.Exists(scratch["out.json"]));
    }
}
