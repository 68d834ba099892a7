using Nanowatt.Chains;
using Nanowatt.Signals;

namespace Nanowatt.Runs;

/// <summary>Recordings that are run together. An empty set stands for the chain's generated signal.</summary>
public sealed class RecordingSet
{
    /// <summary>A set of recordings that are open already.</summary>
    public RecordingSet(params IReadOnlyList<Recording> recordings)
    {
        Recordings = [.. recordings];
        Files = [.. recordings.SelectMany(recording => recording.Files)];
    }

    /// <summary>The recordings that could be opened, in order.</summary>
    public IReadOnlyList<Recording> Recordings { get; }

    /// <summary>A message for each file that could not be opened.</summary>
    public IReadOnlyList<string> Errors { get; internal init; } = [];

    /// <summary>What was passed over in folders.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    /// <summary>Every file that was named or found, bad ones too. No output may replace one.</summary>
    public IReadOnlyList<string> Files { get; internal init; }

    /// <summary>How many recordings were asked for, bad ones too.</summary>
    internal int Count => Recordings.Count + Errors.Count;

    internal IReadOnlyList<Recording> OrGenerated(Chain chain, long seed) =>
        Count > 0 ? Recordings : [Simulator.Generate(chain, seed)];
}
