using System.Globalization;
using Nanowatt.Chains;
using Nanowatt.Signals;

namespace Nanowatt.Runs;

/// <summary>A channel that feeds a chain, and the factor from its unit to the chain's.</summary>
internal sealed record ChannelChoice(int Index, Channel Channel, double Scale)
{
    private static readonly string[] NoUnits = ["", "-", "?", "n/a", "na", "nu", "adu", "a.u.", "au", "none", "unknown", "counts"];

    /// <summary>The channels that the user named, or else those that suit the source best.</summary>
    public static List<ChannelChoice> Choose(Recording recording, SourceParameters source, RunOptions options, ICollection<string> warnings)
    {
        var channels = recording.Channels;
        if (channels.Count == 0)
        {
            throw new NanowattException(recording.Name, "it holds no signal. If it holds labels, pass it with --reference.");
        }

        List<int> indices = options.Channels.Count > 0 ? [.. options.Channels.Select(name => Named(recording, name))] : Best(recording, source);
        if (indices.Exists(index => channels[index].Rate != channels[indices[0]].Rate))
        {
            throw new NanowattException(recording.Name, "the chosen channels have different sample rates. Name channels of one rate with --channel.");
        }

        return [.. indices.Select(index => new ChannelChoice(index, channels[index], ScaleOf(recording, index, source, options.Unit, warnings)))];
    }

    private static List<int> Best(Recording recording, SourceParameters source)
    {
        var channels = recording.Channels;
        int[] scores = [.. channels.Select(source.Suitability)];
        int best = Array.IndexOf(scores, scores.Max());
        return scores[best] < 0
            ? throw new NanowattException(
                recording.Name,
                $"no channel looks like {BlockType.Of(source).Name}. Name one with --channel. {Spelling.Choices([.. channels.Select(channel => channel.Name)])}")
            : [.. Enumerable.Range(0, channels.Count).Where(index => scores[index] == scores[best] && channels[index].Rate == channels[best].Rate).Take(source.ChannelCount)];
    }

    private static int Named(Recording recording, string typed)
    {
        List<string> names = [.. recording.Channels.Select(channel => channel.Name)];

        // EDF labels are often padded with dots, as "Cz..".
        var matches = Enumerable.Range(0, names.Count).Where(index => names[index] == typed).ToList();
        if (matches.Count == 0)
        {
            matches.AddRange(Enumerable.Range(0, names.Count).Where(index => names[index].Trim().TrimEnd('.').Equals(typed.Trim().TrimEnd('.'), StringComparison.OrdinalIgnoreCase)));
        }

        return matches.Count == 1 ? matches[0]
            : matches.Count > 1 ? throw new NanowattException(recording.Name, $"several channels are named '{typed}'. Give its number instead: {string.Join(" or ", matches.Select(index => index + 1))}.")
            : int.TryParse(typed, NumberStyles.None, CultureInfo.InvariantCulture, out int number) && number >= 1 && number <= names.Count ? number - 1
            : throw new NanowattException(recording.Name, $"there is no channel '{typed}'. {Spelling.Suggest(typed, names)} A number from 1 to {names.Count} works too.");
    }

    private static double ScaleOf(Recording recording, int index, SourceParameters source, string? given, ICollection<string> warnings)
    {
        var channel = recording.Channels[index];
        string unit = given ?? channel.Unit;
        bool named = !NoUnits.Contains(channel.Unit.Trim(), StringComparer.OrdinalIgnoreCase);
        if (given is null && !named)
        {
            unit = source.AssumedUnit;
            warnings.Add($"channel '{channel.Name}' names no unit, so {unit} was assumed. Set it with --unit.");
        }
        else if (given is not null && named && Units.Factor(channel.Unit, source.Unit) is { } own && own != Units.Factor(given, source.Unit))
        {
            warnings.Add($"channel '{channel.Name}' is in {channel.Unit}, but was read as {given} because of --unit.");
        }

        return source.Scale(recording, index, unit, warnings) ?? throw new NanowattException(
            recording.Name,
            $"channel '{channel.Name}' is in '{unit}', but the chain takes {source.Unit}. Choose another with --channel, or give its true unit with --unit (as {source.AssumedUnit}).");
    }
}
