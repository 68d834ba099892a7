using Nanowatt.Formats.Chains;
using Nanowatt.Formats.Files;
using Nanowatt.Formats.Spice;
using Nanowatt.Processes.Measured;

namespace Nanowatt.Formats.Processes;

/// <summary>A TOML file that says how to load a process's model cards, from which its figures are measured.</summary>
public sealed class ProcessDescription
{
    private const string Folder = "descriptions/";
    private const int MostBytes = 1 << 20;

    private readonly string place;
    private readonly ProcessTables plan;
    private readonly string[] mismatch;

    internal ProcessDescription(string text, string place)
    {
        this.place = place;
        Text = text;
        (plan, mismatch) = DescriptionReader.Read(text, place);
    }

    /// <summary>The name of its process.</summary>
    public string Name => plan.Name;

    /// <summary>The file's text.</summary>
    public string Text { get; }

    internal ProcessTables Plan => plan;

    /// <summary>The description in a file, or the built-in one of "sky130" or "gf180".</summary>
    /// <exception cref="NanowattException">There is none, or it has a mistake.</exception>
    public static ProcessDescription Load(string nameOrPath)
    {
        string[] names = Presets.Embedded(Folder);
        if (Array.Find(names, name => name.Equals(nameOrPath, StringComparison.OrdinalIgnoreCase)) is { } known)
        {
            return new ProcessDescription(Presets.EmbeddedText(Folder + known), known);
        }

        return File.Exists(nameOrPath)
            ? new ProcessDescription(TextFile.ReadAll(nameOrPath, MostBytes), nameOrPath)
            : throw new NanowattException(
                $"there is no description '{nameOrPath}'. Give a TOML file, or {string.Join(" or ", names)}."
            );
    }

    /// <summary>The files that it loads from a folder of model cards.</summary>
    public IReadOnlyList<string> CardFiles(string models) =>
        [
            .. plan
                .Cards.Common.Concat(plan.Cards.Corners.Values.SelectMany(lines => lines))
                .Concat(mismatch)
                .Select(line => CardLine.FileOf(line, models))
                .OfType<string>()
                .Distinct(),
        ];

    /// <summary>Runs ngspice on the cards in a folder, and returns the text of the process file.</summary>
    /// <exception cref="NanowattException">ngspice or a card is missing, or a point cannot be measured.</exception>
    public string Characterize(string models, CharacterizeOptions? options = null)
    {
        if (!Directory.Exists(models))
        {
            throw new NanowattException($"'{models}'", "there is no such folder. Give that of the model cards.");
        }

        if (CardFiles(models).FirstOrDefault(file => !File.Exists(file)) is { } missing)
        {
            throw new NanowattException(
                place,
                $"it loads {missing}, which does not exist. Check the folder and the line."
            );
        }

        string folder = Path.GetFullPath(models);
        var tables = NanowattException.At(place, () => Characterization.Run(plan, mismatch, folder, options ?? new()));
        Check(tables);
        return ProcessWriter.Write(tables);
    }

    private void Check(ProcessTables tables)
    {
        foreach (var (corner, figures) in tables.Corners)
        {
            foreach (var (key, rows) in figures.Where(table => !TableKeys.IsVoltage(table.Key)))
            {
                int row = Array.FindIndex(rows, values => !values.All(value => value > 0 && double.IsFinite(value)));
                if (row >= 0)
                {
                    throw new NanowattException(
                        $"{place}: corner {corner}",
                        Invariant($"{key} is not positive throughout at {tables.Axes.Temperatures[row]} °C. ")
                            + "Leave the lowest supply or that temperature out."
                    );
                }
            }
        }
    }
}
