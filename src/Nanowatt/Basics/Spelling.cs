using System.Text;

namespace Nanowatt;

/// <summary>How names are spelt for the user, and remedies for one that is not known.</summary>
public static class Spelling
{
    private const int MostListed = 40;

    /// <summary>"Did you mean 'x'?" when one name is close, otherwise the list of names.</summary>
    public static string Suggest(string typed, IEnumerable<string> known)
    {
        string[] names = [.. known];
        if (names.Length == 0)
        {
            return "There are none to choose from.";
        }

        string word = typed[..Math.Min(typed.Length, 100)].ToLowerInvariant();
        string nearest = names.MinBy(name => Distance(word, name.ToLowerInvariant()))!;
        string[] longer = Array.FindAll(names, name =>
            word.Length > 2 && name.StartsWith(word, StringComparison.OrdinalIgnoreCase)
        );
        if (longer.Length is > 0 and <= 3)
        {
            return $"Did you mean '{longer.MinBy(name => name.Length)}'?";
        }

        int mostEdits = Math.Clamp(word.Length / 3, 1, 4);
        return Distance(word, nearest.ToLowerInvariant()) <= mostEdits ? $"Did you mean '{nearest}'?" : Choices(names);
    }

    /// <summary>The names to choose from, or the first of them where there are many.</summary>
    internal static string Choices(string[] names) =>
        $"Choose from: {string.Join(", ", names.Take(MostListed))}{(names.Length > MostListed ? ", ..." : ".")}";

    /// <summary>
    /// The commonest kinds among some labels, in brackets. A text that does not recur is a note, which may name a
    /// patient, and is not quoted.
    /// </summary>
    internal static string Commonest(IEnumerable<string> labels)
    {
        var kinds = labels
            .CountBy(label => label)
            .Where(kind => kind.Value > 2)
            .OrderByDescending(kind => kind.Value)
            .Take(3)
            .Select(kind => $"'{kind.Key[..Math.Min(kind.Key.Length, 40)]}'")
            .ToList();
        return kinds.Count > 0 ? $" ({string.Join(", ", kinds)})" : "";
    }

    /// <summary>A name in PascalCase as lower-case words with a separator between them.</summary>
    public static string Words(string name, char separator)
    {
        var words = new StringBuilder();
        foreach (char letter in name)
        {
            if (char.IsUpper(letter) && words.Length > 0)
            {
                words.Append(separator);
            }

            words.Append(char.ToLowerInvariant(letter));
        }

        return words.ToString();
    }

    /// <summary>
    /// The member of an enum that is typed in any case, with hyphens, underscores or spaces between its words.
    /// </summary>
    /// <param name="typed">The text.</param>
    /// <param name="subject">What an error calls the setting.</param>
    public static T Member<T>(string typed, string subject)
        where T : struct, Enum
    {
        string[] words = [.. Enum.GetNames<T>().Select(name => Words(name, '-'))];
        int index = Array.IndexOf(words, typed.Trim().ToLowerInvariant().Replace('_', '-').Replace(' ', '-'));
        return index >= 0
            ? Enum.GetValues<T>()[index]
            : throw new NanowattException($"{subject} cannot be '{typed}'. {Suggest(typed, words)}");
    }

    // Edits between two words; swapping two neighbours counts as one.
    private static int Distance(string a, string b)
    {
        int[] older = new int[b.Length + 1];
        int[] old = new int[b.Length + 1];
        int[] row = [.. Enumerable.Range(0, b.Length + 1)];
        for (int i = 1; i <= a.Length; i++)
        {
            (older, old, row) = (old, row, older);
            row[0] = i;
            for (int j = 1; j <= b.Length; j++)
            {
                row[j] = Math.Min(Math.Min(old[j], row[j - 1]) + 1, old[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    row[j] = Math.Min(row[j], older[j - 2] + 1);
                }
            }
        }

        return row[b.Length];
    }
}
