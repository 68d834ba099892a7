using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace Nanowatt.Results;

/// <summary>
/// A result as a tree of named values: what --json prints and what --measure and --require name.
/// Keys are snake_case and end in their unit; a dotted key such as "qrs.f1" reaches into a group.
/// </summary>
public sealed class Metrics
{
    private readonly List<(string Key, object? Value)> entries = [];

    /// <summary>An empty tree.</summary>
    public Metrics() { }

    /// <summary>The dotted key of every number, text and flag, in order. Lists are left out.</summary>
    public IEnumerable<string> Keys =>
        entries.SelectMany(entry =>
            entry.Value switch
            {
                Metrics group => group.Keys.Select(key => $"{entry.Key}.{key}"),
                Array => [],
                _ => [entry.Key],
            }
        );

    /// <summary>The keys of its own entries, in order.</summary>
    internal IEnumerable<string> Names => entries.Select(entry => entry.Key);

    /// <summary>The number at a dotted key, a flag as 0 or 1; null if it is undefined or absent.</summary>
    public double? Number(string key) =>
        Find(key) switch
        {
            double number => number,
            bool flag => flag ? 1 : 0,
            _ => null,
        };

    /// <summary>The text at a dotted key; null if there is none.</summary>
    public string? Text(string key) => Find(key) as string;

    /// <summary>The list of groups at a dotted key, such as "apnea.events"; empty if there is none.</summary>
    public IReadOnlyList<Metrics> Items(string key) => Find(key) as Metrics[] ?? [];

    /// <summary>The items of the list of numbers at a dotted key; empty if there is none.</summary>
    public IReadOnlyList<double> Numbers(string key) => Find(key) as double[] ?? [];

    /// <summary>The tree as indented JSON.</summary>
    public string ToJson() => ToJson(indented: true);

    /// <summary>The group at a dotted key; null if there is none.</summary>
    internal Metrics? Within(string key) => Find(key) as Metrics;

    /// <summary>The whole number at a dotted key; 0 if there is none.</summary>
    internal int Count(string key) => (int)(Number(key) ?? 0);

    internal string ToJson(bool indented)
    {
        using var stream = new MemoryStream();
        var options = new JsonWriterOptions
        {
            Indented = indented,
            NewLine = "\n",
            Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        };
        using (var writer = new Utf8JsonWriter(stream, options))
        {
            Write(writer, this);
        }

        return Encoding.UTF8.GetString(stream.ToArray());
    }

    /// <summary>Sets a number. NaN and infinities are undefined, and become null.</summary>
    public Metrics Set(string key, double? value) =>
        Put(key, value is { } number && double.IsFinite(number) ? number : null);

    /// <summary>Sets a text.</summary>
    public Metrics Set(string key, string? value) => Put(key, value);

    /// <summary>Sets a flag.</summary>
    public Metrics Set(string key, bool? value) => Put(key, value);

    /// <summary>Sets a group.</summary>
    public Metrics Set(string key, Metrics? group) => Put(key, group);

    /// <summary>Sets a list of numbers.</summary>
    public Metrics Set(string key, IEnumerable<double> values) => Put(key, values.ToArray());

    /// <summary>Sets a list of texts.</summary>
    public Metrics Set(string key, IEnumerable<string> values) => Put(key, values.ToArray());

    /// <summary>Sets a list of groups.</summary>
    public Metrics Set(string key, IEnumerable<Metrics> values) => Put(key, values.ToArray());

    /// <summary>The group under a key, made if it is not there yet.</summary>
    public Metrics Group(string key)
    {
        if (entries.Find(entry => entry.Key == key).Value is not Metrics group)
        {
            group = new Metrics();
            Put(key, group);
        }

        return group;
    }

    /// <summary>Sets all of another tree's entries in this one.</summary>
    public Metrics Include(Metrics other)
    {
        other.entries.ForEach(entry => Put(entry.Key, entry.Value));
        return this;
    }

    private static void Write(Utf8JsonWriter writer, object? value)
    {
        switch (value)
        {
            case double number when double.IsFinite(number):
                writer.WriteNumberValue(number);
                break;
            case string text:
                writer.WriteStringValue(text);
                break;
            case bool flag:
                writer.WriteBooleanValue(flag);
                break;
            case Metrics group:
                writer.WriteStartObject();
                foreach (var (key, member) in group.entries)
                {
                    writer.WritePropertyName(key);
                    Write(writer, member);
                }

                writer.WriteEndObject();
                break;
            case Array items:
                writer.WriteStartArray();
                foreach (object? item in items)
                {
                    Write(writer, item);
                }

                writer.WriteEndArray();
                break;
            default:
                writer.WriteNullValue();
                break;
        }
    }

    private Metrics Put(string key, object? value)
    {
        int index = entries.FindIndex(entry => entry.Key == key);
        if (index < 0)
        {
            entries.Add((key, value));
        }
        else
        {
            entries[index] = (key, value);
        }

        return this;
    }

    // A key may itself hold dots, as the settings of a sweep do.
    private object? Find(ReadOnlySpan<char> path)
    {
        foreach (var (key, value) in entries)
        {
            if (path.StartsWith(key, StringComparison.Ordinal))
            {
                if (path.Length == key.Length)
                {
                    return value;
                }

                if (path[key.Length] == '.' && value is Metrics group)
                {
                    return group.Find(path[(key.Length + 1)..]);
                }
            }
        }

        return null;
    }
}
