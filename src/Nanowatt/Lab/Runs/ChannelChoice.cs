using System.Globalization;
using Nanowatt.Chains;
using Nanowatt.Signals;

namespace Nanowatt.Runs;

/// <summary>A channel that feeds a chain, and the factor from its unit to the chain's.</summary>
internal sealed record ChannelChoice(int Index, Channel Channel, double Scale)
{
    private static readonly string[] NoUnits =
    [
        "",
        "-",
        "?",
        "n/a",
        "na",
        "nu",
        "adu",
        "a.u.",
        "au",
        "none",
        "unknown",
        "counts",
    ];

    /// <summary>The channels that the user named, or else those that suit the source best.</summary>
    public static List<ChannelChoice> Choose(
        Recording recording,
        SourceParameters source,
        RunOptions options,
        ICollection<string> warnings
    )
    {
        var channels = recording.Channels;
        if (channels.Count == 0)
        {
            throw new NanowattException(
                recording.Name,
                recording.Reference is { Count: > 0 } labels
                    ? $"it holds no signal, only labels{Spelling.Commonest(labels.Select(label => label.Label))}. "
                        + "Pass labels with --reference, and write samples as plain numbers."
                    : "it holds no signal. If it holds labels, pass it with --reference."
            );
        }

        List<int> indices =
            options.Channels.Count > 0
                ? [.. options.Channels.Select(name => Named(recording, name))]
                : Best(recording, source, warnings);
        if (indices.Exists(index => channels[index].Rate != channels[indices[0]].Rate))
        {
            throw new NanowattException(
                recording.Name,
                "the chosen channels have different sample rates. Name channels of one rate with --channel."
            );
        }

        return
        [
            .. indices.Select(index => new ChannelChoice(
                index,
                channels[index],
                ScaleOf(recording, index, source, options.Unit, warnings)
            )),
        ];
    }

    private static List<int> Best(Recording recording, SourceParameters source, ICollection<string> warnings)
    {
        var channels = recording.Channels;
        int[] scores = [.. channels.Select(source.Suitability)];
        int best = Array.IndexOf(scores, scores.Max());

        // A recorder saves its unused inputs too. A score of 2 or more comes from the name.
        var others = Enumerable
            .Range(0, channels.Count)
            .Where(index => index != best && scores[index] >= Math.Clamp(scores[best], 0, 2))
            .OrderByDescending(index => scores[index])
            .ToList();
        bool mayBeUnused = source.ChannelCount == 1 && others.Count > 0 && IsFlat(recording, best);
        int live = mayBeUnused ? others.FirstOrDefault(index => !IsFlat(recording, index), -1) : -1;
        if (live >= 0)
        {
            warnings.Add(
                $"channel '{channels[best].Name}' is flat, so '{channels[live].Name}' was taken. "
                    + "Name another with --channel."
            );
            return [live];
        }

        if (scores[best] < 0)
        {
            string choices = Spelling.Choices([.. channels.Select(channel => channel.Name)]);
            throw new NanowattException(
                recording.Name,
                $"no channel looks like {BlockType.Of(source).Name}. Name one with --channel. {choices}"
            );
        }

        bool IsAsGood(int index) => scores[index] == scores[best] && channels[index].Rate == channels[best].Rate;
        return [.. Enumerable.Range(0, channels.Count).Where(IsAsGood).Take(source.ChannelCount)];
    }

    private static bool IsFlat(Recording recording, int channel)
    {
        using var reader = recording.Open(channel);
        Span<double> samples = stackalloc double[256];
        double level = double.NaN;
        for (int count = reader.Read(samples); count > 0; count = reader.Read(samples))
        {
            foreach (double sample in samples[..count])
            {
                if (Math.Abs(sample - level) > 0)
                {
                    return false;
                }

                level = double.IsNaN(level) ? sample : level;
            }
        }

        return true;
    }

    private static int Named(Recording recording, string typed)
    {
        List<string> names = [.. recording.Channels.Select(channel => channel.Name)];

        // EDF labels are often padded with dots, as "Cz..".
        static string Bare(string name) => name.Trim().TrimEnd('.');
        List<int> Matching(Func<string, bool> fits) =>
            [.. Enumerable.Range(0, names.Count).Where(index => fits(names[index]))];

        var matches = Matching(name => name == typed);
        if (matches.Count == 0)
        {
            matches = Matching(name => Bare(name).Equals(Bare(typed), StringComparison.OrdinalIgnoreCase));
        }

        if (matches.Count == 1)
        {
            return matches[0];
        }

        if (matches.Count > 1)
        {
            string numbers = string.Join(" or ", matches.Select(index => index + 1));
            throw new NanowattException(
                recording.Name,
                $"several channels are named '{typed}'. Give its number instead: {numbers}."
            );
        }

        bool isNumber = int.TryParse(typed, NumberStyles.None, CultureInfo.InvariantCulture, out int number);
        if (isNumber && number >= 1 && number <= names.Count)
        {
            return number - 1;
        }

        throw new NanowattException(
            recording.Name,
            $"there is no channel '{typed}'. {Spelling.Suggest(typed, names)} "
                + $"A number from 1 to {names.Count} works too."
        );
    }

    private static double ScaleOf(
        Recording recording,
        int index,
        SourceParameters source,
        string? given,
        ICollection<string> warnings
    )
    {
        var channel = recording.Channels[index];
        var (step, unit) = given is null ? (1, channel.Unit) : Step(given);

        // A sound file's full scale says nothing of volts.
        bool named =
            !NoUnits.Contains(channel.Unit.Trim(), StringComparer.OrdinalIgnoreCase)
            && (channel.Unit != "FS" || source.Unit == "FS");
        if (given is null && !named)
        {
            unit = source.AssumedUnit;
            warnings.Add($"channel '{channel.Name}' names no unit, so {unit} was assumed. Set it with --unit.");
        }
        else if (given is null && unit.Trim() == "MV")
        {
            unit = "mV";
            warnings.Add($"channel '{channel.Name}' is in MV, which was taken to mean mV.");
        }
        else if (
            given is not null
            && named
            && Units.Factor(channel.Unit, source.Unit) is { } own
            && own != step * Units.Factor(unit, source.Unit)
        )
        {
            warnings.Add($"channel '{channel.Name}' is in {channel.Unit}, but was read as {given} because of --unit.");
        }

        if (source.Scale(recording, index, unit, warnings) is { } scale)
        {
            return scale * step;
        }

        throw new NanowattException(
            recording.Name,
            given is not null
                ? $"--unit is '{given}', but the chain takes {source.Unit}. Give a unit such as {source.AssumedUnit}, "
                    + $"or the size of one count, as \"0.005 {source.AssumedUnit}\"."
                : $"channel '{channel.Name}' is in '{unit}', but the chain takes {source.Unit}. "
                    + $"Choose another with --channel, or give its true unit with --unit (as {source.AssumedUnit})."
        );
    }

    // "5 µV" is the size of one count.
    private static (double Step, string Unit) Step(string typed)
    {
        int digits = typed.TakeWhile(letter => char.IsAsciiDigit(letter) || letter is '.' or '-' or ' ').Count();
        bool isNumber = double.TryParse(
            typed[..digits],
            NumberStyles.Float,
            CultureInfo.InvariantCulture,
            out double step
        );
        return isNumber && step != 0 ? (step, typed[digits..]) : (1, typed);
    }
}
