namespace Nanowatt.Formats.Captures;

/// <summary>What the rows of a capture file stand for.</summary>
internal enum RowKind
{
    /// <summary>Evenly spaced samples.</summary>
    Samples,

    /// <summary>Values that hold until the next: a logic analyser's list, or a digital simulation.</summary>
    Changes,

    /// <summary>Points on a curve, at the uneven steps of a circuit simulator.</summary>
    Curve,
}

/// <summary>A capture file as a reader leaves it: all its traces, none yet chosen or sampled.</summary>
internal sealed class CaptureSource(string path)
{
    public const int MostSamples = 1 << 25;
    public const int MostValues = 1 << 27;
    public const int MostTraces = 1 << 16;

    public string Path => path;

    public List<Trace> Traces { get; } = [];

    public RowKind Kind { get; set; }

    /// <summary>Every file that was read.</summary>
    public IReadOnlyList<string> Files { get; set; } = [path];

    /// <summary>What was guessed, and the flag that settles it.</summary>
    public List<string> Warnings { get; } = [];

    /// <summary>How the samples were taken from the file, in phrases.</summary>
    public List<string> Steps { get; } = [];

    public NanowattException Error(string causeAndRemedy) => new(path, causeAndRemedy);

    public void Warn(string message) => Warnings.Add($"{path}: {message}");

    /// <summary>Refuses a size before it is allocated.</summary>
    public void CheckSize(double rows, double columns = 1)
    {
        if (!(rows <= MostSamples && columns <= MostTraces && rows * columns <= MostValues))
        {
            throw Error(
                Invariant($"it is beyond the limits of {MostSamples:N0} samples, {MostTraces:N0} signals and ")
                    + Invariant($"{MostValues:N0} values in all. Save a shorter stretch, or fewer signals.")
            );
        }
    }
}
