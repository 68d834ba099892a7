using System.Text.Json;
using Nanowatt.Figures;
using Nanowatt.Formats.Figures;

namespace Nanowatt.Tests.Lab.Figures;

public sealed class ReproductionTests
{
    private const string Sndr = "name = 'SNDR'\nunit = 'dB'\nbasis = 'derived'\nkey = 'sndr_db'\n";

    public static TheoryData<string> Presets => [.. FigureFile.Names];

    [Theory]
    [MemberData(nameof(Presets))]
    public void Every_figure_agrees_or_has_its_reason(string preset)
    {
        var results = Reproduction.Run(FigureFile.Load(preset), threads: 2);

        Assert.Empty(ReproductionPage.Warnings(results));
        Assert.All(results, result => Assert.True(double.IsFinite(result.Median), result.Figure.Name));
    }

    [Fact]
    public void The_misses_on_record_do_not_grow_and_at_most_half_are_fitted()
    {
        var figures = FigureFile.Names.SelectMany(FigureFile.Load).ToList();

        Assert.InRange(figures.Count(figure => figure.Miss is not null), 0, 36);
        Assert.InRange(figures.Count(figure => figure.Independent && figure.Miss is null), 15, figures.Count);
        Assert.InRange(figures.Count(figure => figure.Basis == Basis.Fitted), 0, figures.Count / 2);
    }

    // An ideal 10-bit quantiser gives 61.9 dB at -0.1 dBFS, on every die.
    [Theory]
    [InlineData("published = 62.6", true)]
    [InlineData("published = 63.1", false)]
    [InlineData("published = 60.6", false)]
    [InlineData("published = 62.6\ntolerance = 0.5", false)]
    [InlineData("published = 63.1\ntolerance = 2\ntolerance_reason = 'read off a plot'", true)]
    [InlineData("published = 50\ncompare = 'at least'", true)]
    [InlineData("published = 62.3\ncompare = 'at least'", false)]
    [InlineData("published = 61.4\ncompare = 'at most'", false)]
    [InlineData("published = 70\ncompare = 'at most'", true)]
    [InlineData("published = 49.8\nset = ['adc.bits=8']", true)]
    [InlineData("published = 55.9\namplitude = -6", true)]
    public void A_figure_agrees_within_its_tolerance_and_no_further(string lines, bool agrees) =>
        Assert.Equal(agrees, Reproduce(Sndr + lines).Agrees);

    [Theory]
    [InlineData(94, true)]
    [InlineData(96, false)]
    [InlineData(6, true)]
    [InlineData(4, false)]
    public void A_figure_agrees_within_the_band_of_the_dies(double published, bool agrees)
    {
        var figure = Parse(Sndr + "published = 0")[0] with { Published = published };

        Assert.Equal(
            agrees,
            ReproducedFigure.Of(figure, [.. Enumerable.Range(0, 101).Select(value => (double)value)]).Agrees
        );
        Assert.False(ReproducedFigure.Of(figure, [published, published, double.NaN]).Agrees);
    }

    [Fact]
    public void A_value_may_be_a_scaled_difference_or_share_from_a_run() =>
        Assert.Equal(
            900,
            Reproduce(
                "name = 'x'\nbasis = 'derived'\npublished = 1\ncommand = 'run'\nset = ['source.duration=1']\n"
                    + "key = 'data.bits_per_s'\nminus = 'data.samples'\nover = 'data.samples'\nscale = 100"
            ).Median,
            1e-9
        );

    [Fact]
    public void Figures_with_one_setup_share_it_and_threads_do_not_change_them()
    {
        string other = Sndr.Replace("SNDR", "b", StringComparison.Ordinal);
        var figures = FigureFile.Parse(
            $"format = 1\ndies = 9\n[[figure]]\n{Sndr}published = 1\n[[figure]]\n{other}published = 1\ndies = 9",
            "sar"
        );

        Assert.Same(figures[0].Setup, figures[1].Setup);
        Assert.Equal(Reproduction.Run(figures, 1), Reproduction.Run(figures, 3));
    }

    [Theory]
    [InlineData("published = 60\ntolerance = 2", "line 9: the tolerance")]
    [InlineData("published = 60\ncompare = 'over'", "line 9: `compare`")]
    [InlineData("published = '60 V'", "line 8")]
    [InlineData("published = 60\nset = ['adc.bitz=8']", "Did you mean 'bits'")]
    [InlineData("published = 60\nminus = 'sndr'", "line 3: the model gives no 'sndr'")]
    [InlineData("published = 60\nexperiment = 'none'", "no experiment 'none'")]
    [InlineData("", "`published` is missing")]
    public void A_faulty_figure_is_refused_with_its_place(string lines, string message) =>
        Assert.Contains(
            message,
            Assert.Throws<NanowattException>(() => Reproduce(Sndr + lines)).Message,
            StringComparison.Ordinal
        );

    [Fact]
    public void The_command_exits_with_1_exactly_when_a_figure_is_missed()
    {
        var call = Call.Tool("reproduce", "sar-2b-step", "--dies", "5", "--json");
        var figures = JsonElement.Parse(call.Out).At("figures").EnumerateArray().ToList();

        Assert.Equal(figures.TrueForAll(figure => figure.At("agrees").GetBoolean()) ? 0 : 1, call.ExitCode);
        Assert.Equal(
            ["preset", "figure", "published", "model", "unit", "basis", "agrees"],
            figures[0].EnumerateObject().Take(7).Select(member => member.Name)
        );
        Assert.Contains("Did you mean 'afe-8ch'", Call.Refusal("reproduce", "afe8ch"), StringComparison.Ordinal);
    }

    [Fact]
    public void The_markdown_shows_a_miss_with_its_reason()
    {
        string markdown = ReproductionPage.Markdown([Reproduce(Sndr + "published = 70\nmiss = 'a|b'")]);

        Assert.Contains(
            "| **SNDR** | **70 dB** | **61.8 dB** |  | **derived** | **MISSED** |\n\n- Missed, SNDR: a\\|b\n",
            markdown,
            StringComparison.Ordinal
        );
        Assert.Contains("agree: 0 of 1 derived.", markdown, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("basis = 'fitted'")]
    [InlineData("basis = 'setting'")]
    [InlineData("basis = 'predicted'\ncompare = 'at least'")]
    public void Only_a_two_sided_prediction_can_be_independent(string lines) =>
        Assert.Contains(
            "line 4: only a figure that is predicted",
            Assert.Throws<NanowattException>(() => Parse($"independent = true\n{Row("a", 1)}{lines}")).Message,
            StringComparison.Ordinal
        );

    [Fact]
    public void Independent_predictions_lead_and_settings_stay_out_of_the_counts()
    {
        const string Independent = "basis = 'predicted'\nindependent = true";
        string[] figures =
        [
            Row("a", 62) + "basis = 'setting'",
            Row("b", 62) + "basis = 'predicted'",
            Row("c", 62) + Independent,
            Row("d", 70) + Independent,
            Row("e", 62) + "basis = 'derived'",
        ];
        var result = new ReproductionResult(Reproduction.Run(Parse(string.Join("\n[[figure]]\n", figures)), 1), []);
        string markdown = result.ToMarkdown();

        Assert.StartsWith(
            "1 of 2 independent predictions agree.\n\n- Other figures that agree: 1 of 1 predicted, 1 of 1 derived.\n"
                + "- Not counted: 1 of 1 settings read back as they were set.\n- Missed prediction, ideal: d.\n",
            markdown,
            StringComparison.Ordinal
        );
        Assert.Contains("| ideal: a |", markdown.Split("## Settings")[1], StringComparison.Ordinal);
        Assert.Equal("1 of 2 independent predictions agree.", result.Page.Sections[0].Lines[0].Text);
        Assert.Equal(2, result.Metrics.Number("summary.independent.count"));
        Assert.Equal(1, result.Metrics.Number("summary.derived.count"));
        Assert.Equal([false, false, true, true, false], result.Figures.Select(figure => figure.Independent));
    }

    private static string Row(string name, int published) =>
        FormattableString.Invariant($"name = '{name}'\nunit = 'dB'\nkey = 'sndr_db'\npublished = {published}\n");

    private static List<PublishedFigure> Parse(string figure) =>
        FigureFile.Parse($"format = 1\ndies = 2\n[[figure]]\n{figure}", "ideal");

    private static ReproducedFigure Reproduce(string figure) => Reproduction.Run(Parse(figure), threads: 1)[0];
}
