using Nanowatt.Benches;
using Nanowatt.Chains;
using Nanowatt.Figures;
using Nanowatt.Formats.Chains;
using Nanowatt.Measurements;
using Nanowatt.Signals;

namespace Nanowatt.Formats.Figures;

/// <summary>Reads the published figures that are kept beside the presets.</summary>
internal static class FigureFile
{
    private const string Folder = "figures/";
    private const int UsualDies = 200;

    // At the top of a file, these are the defaults of its figures.
    private static readonly string[] SetupKeys =
    [
        "command",
        "experiment",
        "chain",
        "set",
        "ideal",
        "dies",
        "block",
        "stimulus",
        "tone",
        "amplitude",
        "samples",
        "bandwidth",
        "noise_from",
        "hits_per_code",
    ];

    private static readonly string[] FigureKeys =
    [
        "name",
        "published",
        "unit",
        "basis",
        "independent",
        "key",
        "minus",
        "over",
        "scale",
        "compare",
        "tolerance",
        "tolerance_reason",
        "miss",
    ];

    /// <summary>The presets that have published figures.</summary>
    public static IReadOnlyList<string> Names => Presets.Embedded(Folder);

    public static List<PublishedFigure> Load(string preset) =>
        Names.FirstOrDefault(name => name.Equals(preset.Trim(), StringComparison.OrdinalIgnoreCase)) is { } known
            ? Parse(Presets.EmbeddedText(Folder + known), known)
            : throw new NanowattException(
                $"there are no published figures for '{preset}'. {Spelling.Suggest(preset, Names)}"
            );

    public static List<PublishedFigure> Parse(string text, string preset)
    {
        var sections = TomlSection.Parse(text.ReplaceLineEndings("\n"), $"{Folder}{preset}.toml");
        var top = sections[0];
        top.Allow(["format", "source", .. SetupKeys]);
        if (Required(top, "format").Text != "1")
        {
            throw new NanowattException(top["format"]!.Place, "this release reads format 1.");
        }

        Dictionary<string, FigureSetup> setups = [];
        List<PublishedFigure> figures = [];
        foreach (var section in sections.Skip(1))
        {
            if (section.Name != "figure")
            {
                throw new NanowattException(
                    section.Place,
                    $"there is no table '{section.Name}'. Start each figure with [[figure]]."
                );
            }

            section.Allow([.. FigureKeys, .. SetupKeys]);
            var settings = section with { Entries = [.. SetupEntries(section, top)] };
            string identity = string.Join('\n', settings.Entries.Select(entry => $"{entry.Key}={entry.Text}"));
            if (!setups.TryGetValue(identity, out var setup))
            {
                setup = Setup(settings, preset);
                setups[identity] = setup;
            }

            var figure = Figure(section, preset, setup) with { Source = top["source"]?.Text ?? "" };
            if (figures.Exists(earlier => earlier.Name == figure.Name))
            {
                throw new NanowattException(section.Place, $"'{figure.Name}' is there twice. Rename one.");
            }

            figures.Add(figure);
        }

        return figures;
    }

    // A figure's own setup keys, or else the file's. Its own command takes the place of the file's experiment.
    private static IEnumerable<TomlEntry> SetupEntries(TomlSection section, TomlSection top)
    {
        bool Inherits(string key) => key != "experiment" || section["command"] is null;
        return SetupKeys.Select(key => section[key] ?? (Inherits(key) ? top[key] : null)).OfType<TomlEntry>();
    }

    private static PublishedFigure Figure(TomlSection section, string preset, FigureSetup setup)
    {
        string unit = section["unit"]?.Text ?? "";
        double published = Required(section, "published").Read(entry => Quantity.Parse(entry.Text, unit));
        var figure = new PublishedFigure(
            preset,
            Required(section, "name").Text,
            published,
            unit,
            Choice<Basis>(Required(section, "basis")),
            setup,
            Required(section, "key").Text
        )
        {
            Place = section.Place,
            Minus = section["minus"]?.Text,
            Over = section["over"]?.Text,
            Scale = Number(section, "scale", "") ?? 1,
            Comparison = section["compare"] is { } compare ? Choice<Comparison>(compare) : Comparison.Near,
            Independent = section["independent"]?.Read(Flag) ?? false,
            Tolerance = Tolerance(section, published, unit),
            ToleranceReason = section["tolerance_reason"]?.Text,
            Miss = section["miss"]?.Text,
        };
        bool isWide = figure.Tolerance > figure.UsualTolerance * (1 + 1e-9);
        if (figure.Tolerance < 0 || (isWide && string.IsNullOrWhiteSpace(figure.ToleranceReason)))
        {
            throw new NanowattException(
                section["tolerance"]!.Place,
                $"the tolerance of such a figure is 0 to {Quantity.Format(figure.UsualTolerance, unit)}. "
                    + "For a wider one, say why in tolerance_reason."
            );
        }

        if (figure.Independent && (figure.Basis != Basis.Predicted || figure.Comparison != Comparison.Near))
        {
            throw new NanowattException(
                section["independent"]!.Place,
                "only a figure that is predicted, and is no bound, can be independent. Remove `independent`."
            );
        }

        return figure;
    }

    // A percentage is a share of the figure, unless the figure is a percentage itself.
    private static double? Tolerance(TomlSection section, double published, string unit)
    {
        bool isShare = unit != "%" && section["tolerance"]?.Text.EndsWith('%') == true;
        return isShare ? Number(section, "tolerance", "") * Math.Abs(published) : Number(section, "tolerance", unit);
    }

    private static Chain ChainOf(TomlSection settings, string preset)
    {
        var name = settings["chain"] ?? new TomlEntry("chain", preset, null, settings.Place);
        var chain = name.Read(entry => Presets.Load(entry.Text));
        return settings["set"]?.Read(entry => (entry.Items ?? [entry.Text]).Aggregate(chain, Apply)) ?? chain;
    }

    private static Chain Apply(Chain chain, string setting) =>
        setting.Split('=', 2) is [var key, var value]
            ? chain.With(key, value)
            : throw new NanowattException($"'{setting}' has no value. Write it like \"adc.bits=8\".");

    private static bool Flag(TomlEntry entry) =>
        bool.TryParse(entry.Text, out bool flag) ? flag : throw new NanowattException("it is true or false.");

    private static FigureSetup Setup(TomlSection settings, string preset)
    {
        var chain = ChainOf(settings, preset);
        var options = new BenchOptions
        {
            Ideal = settings["ideal"]?.Read(Flag) ?? false,
            Block = settings["block"]?.Text,
            Tone = Number(settings, "tone", "Hz"),
            Amplitude = Number(settings, "amplitude", "dBFS"),
            Samples = Count(settings, "samples"),
            HitsPerCode = Count(settings, "hits_per_code"),
            NoiseFrom = Number(settings, "noise_from", "Hz"),
            Analysis = new AnalysisOptions
            {
                Bandwidth = Number(settings, "bandwidth", "Hz"),
                Stimulus = settings["stimulus"] is { } stimulus ? Choice<Stimulus>(stimulus) : null,
            },
        };
        return new FigureSetup(chain, options, Count(settings, "dies") ?? (options.Ideal ? 1 : UsualDies))
        {
            Runs = settings["command"] is { } command && Choice<Command>(command) == Command.Run,
            Experiment = settings["experiment"]?.Text,
        };
    }

    private static TomlEntry Required(TomlSection section, string key) =>
        section[key] ?? throw new NanowattException(section.Place, $"`{key}` is missing. Add it.");

    private static double? Number(TomlSection section, string key, string unit) =>
        section[key]?.Read(entry => Quantity.Parse(entry.Text, unit));

    private static int? Count(TomlSection section, string key) =>
        Number(section, key, "") switch
        {
            null => null,
            >= 1 and <= BenchOptions.MostSamples and var count when double.IsInteger(count) => (int)count,
            _ => throw new NanowattException(
                section[key]!.Place,
                $"`{key}` is a whole number from 1 to {BenchOptions.MostSamples}."
            ),
        };

    private static T Choice<T>(TomlEntry entry)
        where T : struct, Enum => entry.Read(_ => Spelling.Member<T>(entry.Text, $"`{entry.Key}`"));

    private enum Command
    {
        Test,
        Run,
    }
}
