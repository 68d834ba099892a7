using System.Text.RegularExpressions;
using Nanowatt.Chains;
using Nanowatt.Formats.Chains;
using Nanowatt.Runs;

namespace Nanowatt.Tests.Formats.Chains;

public partial class PresetTests
{
    public static TheoryData<string> All => [.. Presets.Names];

    [Theory]
    [MemberData(nameof(All))]
    public void A_preset_works_in_every_command_that_makes_sense_for_it(string preset)
    {
        using var scratch = new Scratch();
        var chain = Presets.Load(preset);
        string total = Call.Json("run", preset, "--out", scratch["output.csv"], "--report", scratch["run.html"])
            .At("total")
            .ToString();
        Assert.Equal(
            total,
            Call.Json("run", scratch.Write("full.toml", Call.Tool("show", preset, "--full").Out)).At("total").ToString()
        );
        Assert.Equal(
            chain.Name,
            Call.Json("run", scratch.Write("shown.toml", Call.Tool("show", preset).Out), "--ideal")
                .At("chain")
                .GetString()
        );
        Assert.Equal(0, Call.Tool("compare", preset, scratch["full.toml"]).ExitCode);
        if (chain.Blocks.Any(block => block.Parameters.Bench is not null))
        {
            Assert.True(Call.Json("test", preset, "--report", scratch["test.html"]).EnumerateObject().Count() > 3);
        }
        else
        {
            Assert.Contains("run", Call.Refusal("test", preset), StringComparison.Ordinal);
        }

        var figures = Call.Json("sweep", preset, "--dies", "2", "--report", scratch["sweep.html"])
            .At("points.0.metrics")
            .EnumerateObject();
        string figure = figures
            .First(entry => entry.Value.At("mean").ValueKind == System.Text.Json.JsonValueKind.Number)
            .Name;
        var (key, value) = chain
            .Settings()
            .Last(setting => !setting.Value.Contains(',', StringComparison.Ordinal) && setting.Value.Length > 0);
        Assert.True(
            Call.Json(
                    "optimize",
                    preset,
                    "--dies",
                    "1",
                    "--vary",
                    $"{key}={value}",
                    "--minimize",
                    figure,
                    "--require",
                    $"{figure}>-1e30"
                )
                .At("found")
                .GetBoolean()
        );
    }

    [Theory]
    [MemberData(nameof(All))]
    public void A_preset_gives_the_same_output_in_any_pieces(string preset)
    {
        Rig Run(int? length) => Rig.Run(Presets.Load(preset), null, new RunOptions { ChunkLength = length });
        var usual = Run(null);
        var ragged = Run(997);

        Assert.Equal(usual.Values, ragged.Values);
        Assert.All(usual.Metrics.Keys, key =>
            Assert.Equal(
                usual.Metrics.Number(key) ?? 0,
                ragged.Metrics.Number(key) ?? 0,
                1e-9 * Math.Abs(usual.Metrics.Number(key) ?? 0)
            )
        );
    }

    [Theory]
    [MemberData(nameof(All))]
    public void A_preset_keeps_the_conventions(string preset)
    {
        var chain = Presets.Load(preset);

        Assert.Equal(preset, chain.Name);
        Assert.Contains(chain.Kind, (string[])["converter", "front end", "system", "detector"]);
        Assert.DoesNotContain(Presets.Text(preset).Split('\n'), line =>
            ParameterLine().IsMatch(line) && !Origin().IsMatch(line)
        );
        Assert.True(chain.Kind != "converter" || chain.Blocks.Any(block => block.Name == "adc"));
        Assert.True(chain.Kind != "system" || chain.Blocks[^1].Type.Name == "battery");
    }

    [Fact]
    public void Every_parameter_has_a_range_that_holds_its_default()
    {
        var parameters = BlockType.All.SelectMany(
            type => type.Defaults().Declared(),
            (type, parameter) => (Defaults: type.Defaults(), Parameter: parameter)
        );

        Assert.All(parameters, entry =>
        {
            var (defaults, parameter) = entry;
            string text = parameter.Format(parameter.ValueIn(defaults));
            Assert.True(!parameter.IsNumber || parameter.Min < parameter.Max, parameter.Key);
            Assert.Equal(text, parameter.Format(parameter.Parse(text)));
            Assert.DoesNotContain(parameter.Key, (string[])["name", "type", "use", "input"]);
        });
    }

    [GeneratedRegex(@"^(?!(format|name|kind|description|output|type|use|input|listens)\b)\w+\s*=")]
    private static partial Regex ParameterLine();

    [GeneratedRegex(@"#\s*(published|assumed|fitted)")]
    private static partial Regex Origin();
}
