using Nanowatt.Chains;
using Nanowatt.Signals;

namespace Nanowatt.Vitals.Apnea;

/// <summary>
/// Reads a recording's SpO2 channel, forwards only, for the desaturation that follows a reduction in flow.
/// </summary>
internal sealed class Oximeter(Channel channel, SampleReader reader) : IDisposable
{
    // Seconds. Blood takes up to half a minute from the lungs to a finger, and the oximeter averages.
    private const double Lag = 40;
    private const double Lead = 5;

    private static readonly string[] UsualNames =
    [
        "spo2",
        "sao2",
        "sp02",
        "sa02",
        "spo₂",
        "osat",
        "o2sat",
        "saturation",
    ];

    private readonly SampleQueue samples = new();

    public string Name => channel.Name;

    /// <summary>The channel that the `oximeter` parameter names; null if there is none.</summary>
    public static int? Find(string wanted, BlockContext context)
    {
        List<string> names = [.. context.Run.Recording?.Channels.Select(channel => channel.Name.Trim()) ?? []];
        int index = wanted.ToLowerInvariant() switch
        {
            "none" => -1,
            "auto" => names.FindIndex(IsUsual),
            _ => IndexOfNamed(wanted, names, context),
        };
        return index < 0 ? null : index;
    }

    /// <summary>
    /// The largest fall, in percentage points, during and after an event; null if the oximeter was mostly off. Ask in
    /// order of time.
    /// </summary>
    public double? Fall(double start, double end)
    {
        long first = (long)Math.Max(0, (start - Lead) * channel.Rate);
        long last = Math.Min(channel.Samples, (long)((end + Lag) * channel.Rate) + 1);
        while (samples.End < last)
        {
            samples.DropBefore(first);
            var room = samples.Extend((int)Math.Min(4096, last - samples.End));
            room[reader.Read(room)..].Fill(double.NaN);
        }

        // Means of a second each, so that a fast channel's noise makes no desaturation.
        int step = (int)Math.Max(1, channel.Rate);
        int valid = 0;
        int all = 0;
        double peak = 0;
        double fall = 0;
        for (long at = first; at + step <= last; at += step)
        {
            all++;
            double level = MeanPercent(samples.Slice(at, step));
            if (!double.IsNaN(level))
            {
                peak = Math.Max(peak, level);
                fall = Math.Max(fall, peak - level);
                valid++;
            }
        }

        // A file's integer scale can store a fall of 3 as 2.99.
        return 2 * valid > all ? Math.Round(fall, 1) : null;
    }

    public void Dispose() => reader.Dispose();

    private static int IndexOfNamed(string wanted, List<string> names, BlockContext context)
    {
        int index = names.FindIndex(name => name.Equals(wanted, StringComparison.OrdinalIgnoreCase));
        if (index < 0)
        {
            string hint = Spelling.Suggest(wanted, [.. names, "auto", "none"]);
            throw context.Error($"`oximeter` names '{wanted}', but there is no such channel. {hint}");
        }

        return index;
    }

    // NaN if there is no reading, or if the probe was off for any.
    private static double MeanPercent(ReadOnlySpan<double> second)
    {
        double sum = 0;
        double readings = 0;
        foreach (double sample in second)
        {
            // A merged export leaves the cells between readings empty.
            if (double.IsNaN(sample))
            {
                continue;
            }

            // Some files hold a ratio. A probe that is off reads 0, 127 or the like.
            double percent = sample <= 1 ? 100 * sample : sample;
            sum += percent is >= 50 and <= 100.5 ? percent : double.NaN;
            readings++;
        }

        return sum / readings;
    }

    private static bool IsUsual(string name)
    {
        string plain = string.Concat(name.Where(letter => letter is not (' ' or '_' or '-'))).ToLowerInvariant();
        return (plain == "sat" || Array.Exists(UsualNames, usual => plain.Contains(usual, StringComparison.Ordinal)))
            && !plain.Contains("stat", StringComparison.Ordinal)
            && !plain.Contains("qual", StringComparison.Ordinal);
    }
}
