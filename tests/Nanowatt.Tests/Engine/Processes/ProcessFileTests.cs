using System.Text.Json.Nodes;
using CsCheck;
using Nanowatt.Processes;
using Nanowatt.Processes.Measured;

namespace Nanowatt.Tests.Engine.Processes;

public class ProcessFileTests
{
    private static readonly string Sky130 = File.ReadAllText(Path.Combine(Needs.Repository, "processes", "sky130.json"))
        .ReplaceLineEndings("\n");

    private static readonly string[] Inserts = ["", "0", "-", "e99", "[", "\"", "null", ",", "\\ud800"];

    [Fact]
    public void What_is_read_is_written_back_the_same() =>
        Assert.Equal(Sky130, ProcessWriter.Write(ProcessReader.Read(Sky130, "p.json")));

    [Fact]
    public void The_fingerprint_follows_the_tables_and_not_their_layout()
    {
        var json = JsonNode.Parse(Sky130)!;
        string Fingerprint() => MeasuredTechnology.Parse(json.ToJsonString(), "p.json").Fingerprint;

        Assert.Equal(Technologies.Find("sky130")!.Fingerprint, Fingerprint());
        json["corners"]!["ff"]!["p.long.gain"]![3]![7] = 123.4;
        Assert.NotEqual(Technologies.Find("sky130")!.Fingerprint, Fingerprint());
    }

    [Fact]
    public void A_current_that_follows_Arrhenius_is_interpolated_exactly()
    {
        static double Leakage(double celsius, double supply) =>
            1e-3 * Math.Exp((2 * supply) - (6000 / (celsius + 273.15)));
        var tables = ProcessReader.Read(Sky130, "p.json");
        tables.Corners["tt"][TableKeys.GateLeakage] = Array.ConvertAll(tables.Axes.Temperatures, celsius =>
            Array.ConvertAll(tables.Axes.Supplies, supply => Leakage(celsius, supply))
        );

        double found = new MeasuredTechnology(tables).At("tt", -7).GateAt(1.234).Leakage;

        Assert.Equal(1, found / Leakage(-7, 1.234), 1e-9);
    }

    [Theory]
    [InlineData("\"format\": 1", "\"format\": 2", "p.json: it has format 2")]
    [InlineData("\"format\": 1", "\"format\": 1, \"format\": 1", "each key once")]
    [InlineData("\"supply_v\": 1.8", "\"supply_v\": \"1.8\"", "rules.supply_v: it is not a number")]
    [InlineData("\"supply_v\": 1.8", "\"supply_v\": 2.5", "rules.highest_supply_v")]
    [InlineData("[-40,27,", "[27,-40,", "axes.temperature_c: it needs two or more points that rise")]
    [InlineData("[-40,27,", "[-40,0,27,", "call for 5 rows")]
    [InlineData("\"gate.delay_s\": [[", "\"gate.delay_s\": [[-", "corners.tt.gate.delay_s[0]")]
    [InlineData("\"gate.delay_s\"", "\"delay\"", "'gate.delay_s' is missing")]
    [InlineData("\"tt\"", "\"typical\"", "with 'tt' among them")]
    [InlineData(".include lod.spice", ".control", "does not load model cards")]
    [InlineData(".include lod.spice", ".include a\\n.control", "does not load model cards")]
    public void A_damaged_file_is_refused_with_the_place(string sound, string damaged, string message)
    {
        string text = Sky130.Replace(sound, damaged, StringComparison.Ordinal);

        var error = Assert.Throws<NanowattException>(() => MeasuredTechnology.Parse(text, "p.json"));

        Assert.Contains(message, error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Any_damage_gives_a_refusal_or_finite_figures() =>
        Gen.Select(Gen.Int[0, 9000], Gen.Int[0, 12], Gen.Int[0, Inserts.Length - 1].Select(i => Inserts[i]))
            .ForAll(400, damage =>
            {
                var (at, length, insert) = damage;
                try
                {
                    var process = MeasuredTechnology
                        .Parse(Sky130.Remove(at, length).Insert(at, insert), "p.json")
                        .At("tt", 27);
                    Assert.InRange(process.GateAt(1).Delay, double.Epsilon, double.MaxValue);
                    Assert.InRange(process.Devices.Conductance(Polarity.N, 1, 0.4), double.Epsilon, double.MaxValue);
                }
                catch (NanowattException error)
                {
                    Assert.StartsWith("p.json", error.Message, StringComparison.Ordinal);
                }
            });

    [Fact]
    public void A_temperature_that_was_not_measured_is_refused() =>
        Assert.Contains(
            "from -40 to 125 °C",
            Assert.Throws<NanowattException>(() => Technologies.Find("gf180")!.At("tt", 150)).Message,
            StringComparison.Ordinal
        );
}
