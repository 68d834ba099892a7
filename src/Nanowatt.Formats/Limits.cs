using Nanowatt.Signals;

namespace Nanowatt.Formats;

/// <summary>
/// The most that a recording may hold. No size that a file claims is allocated before it has passed one of these.
/// </summary>
internal static class Limits
{
    public const int Channels = 4096;
    public const int Labels = 5_000_000;
    public const int Segments = 100_000;
    public const int HeaderBytes = 4 << 20;
    public const int LineLength = 1 << 20;

    /// <summary>Samples of one channel, gaps included.</summary>
    public const long Samples = 1L << 40;

    /// <summary>
    /// Samples of one channel that are missing. Gaps cost no bytes, so a few wrong ones could claim years.
    /// </summary>
    public const long GapSamples = 2_000_000_000;

    public const double LowestRate = 1e-6;
    public const double HighestRate = 1e12;

    /// <summary>Refuses a channel whose rate or length cannot be true.</summary>
    public static Channel Checked(string path, Channel channel) =>
        channel switch
        {
            { Rate: not (>= LowestRate and <= HighestRate) } => throw new NanowattException(
                path,
                Invariant($"channel '{channel.Name}' has a sample rate of {channel.Rate:G4} Hz, ")
                    + "outside 1 µHz to 1 THz. Check the file's header."
            ),
            { Samples: < 0 or > Samples } => throw new NanowattException(
                path,
                $"channel '{channel.Name}' claims more than 2^40 samples. Check the file's header."
            ),
            _ => channel,
        };

    /// <summary>Refuses a count that is over its limit.</summary>
    public static void Check(string path, double count, long most, string what)
    {
        if (!(count <= most))
        {
            throw new NanowattException(
                path,
                Invariant($"it has more than {most:N0} {what}, which is the limit. Check the file, or split it.")
            );
        }
    }
}
