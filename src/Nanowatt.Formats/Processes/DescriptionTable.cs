using System.Globalization;
using Nanowatt.Formats.Chains;
using Nanowatt.Formats.Files;
using Nanowatt.Processes.Measured;

namespace Nanowatt.Formats.Processes;

/// <summary>The values in one table of a description. Numbers are plain, in the unit that their key ends in.</summary>
internal sealed class DescriptionTable
{
    private readonly TomlSection section;

    public DescriptionTable(TomlSection section, params string[] keys)
    {
        section.Allow(keys);
        this.section = section;
    }

    public string Place => section.Place;

    public bool Has(string key) => section[key] is not null;

    public string Text(string key, Func<string, string> check) => Entry(key).Read(entry => check(Single(entry)));

    public double Number(string key, double least, double most) =>
        Entry(key).Read(entry => Parse(key, Single(entry), least, most));

    /// <summary>Two or more numbers, in rising order.</summary>
    public double[] Points(string key, double least, double most) =>
        Entry(key)
            .Read(entry =>
            {
                var numbers = (entry.Items ?? []).Select(item => Math.Round(Parse(key, item, least, most), 3));
                double[] points = [.. numbers.Distinct().Order()];
                return points.Length >= 2
                    ? points
                    : throw new NanowattException($"give {key} two or more numbers in [ ].");
            });

    /// <summary>Lines of a netlist; none if the key is absent.</summary>
    public string[] Lines(string key) =>
        section[key]
            ?.Read(entry => (entry.Items ?? [entry.Text]).Select(line => ModelCards.CheckLine(line.Trim())).ToArray())
        ?? [];

    private static string Single(TomlEntry entry) =>
        entry.Items is null ? entry.Text : throw new NanowattException($"{entry.Key} is a list. Give one value.");

    private static double Parse(string key, string text, double least, double most) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
        && number >= least
        && number <= most
            ? number
            : throw new NanowattException(
                Invariant(
                    $"{key} cannot be {TextFile.Excerpt(text)}. Give a plain number from {least:G6} to {most:G6}."
                )
            );

    private TomlEntry Entry(string key) =>
        section[key]
        ?? throw new NanowattException(Place, $"{key} is missing. Add it, as the built-in descriptions do.");
}
