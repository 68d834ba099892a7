using Nanowatt.Chains;
using Nanowatt.Runs;
using Nanowatt.Signals;

namespace Nanowatt.Studies.Reuse;

/// <summary>
/// Keeps the output of a chain's leading sensors and front ends, so that points which differ only further down do not
/// simulate them again. The first dies are served first; a new setting of those blocks takes the place of the oldest.
/// </summary>
internal sealed class UpstreamCache
{
    private readonly int count;
    private readonly List<Entry> entries = [];
    private long bytes;

    public UpstreamCache(Study study, Grid grid)
    {
        var chain = study.Chain;
        while (
            count < chain.Blocks.Count - 1
            && chain.InputOf(count) == count - 1
            && chain.Blocks[count].Type.Role is BlockRole.Sensor or BlockRole.FrontEnd
        )
        {
            count++;
        }

        // Only the last of them is replayed with its signal, so no other may feed a later block or be the output.
        int lastVaried = grid
            .Variables.Select(variable => variable.Block)
            .OfType<string>()
            .Select(chain.IndexOf)
            .DefaultIfEmpty()
            .Max();
        var taps = Enumerable
            .Range(0, chain.Blocks.Count)
            .Where(index => chain.InputOf(index) != index - 1)
            .Select(chain.InputOf)
            .Append(chain.IndexOf(chain.Output ?? Chain.SourceName));
        count = taps.Where(index => index >= 0).Select(index => index + 1).Append(count).Append(lastVaried).Min();
    }

    /// <summary>How many runs took their leading blocks from the cache.</summary>
    public int Hits { get; private set; }

    /// <summary>The same result as <see cref="Simulator.Run"/> gives.</summary>
    public RunResult Run(Chain chain, Recording recording, RunOptions options)
    {
        if (count <= 0)
        {
            return Simulator.Run(chain, recording, options);
        }

        string settings = string.Join('\n', (chain with { Blocks = [.. chain.Blocks.Take(count)] }).Settings());
        if (Find(recording, options.Seed, settings) is { } replays)
        {
            return Simulator.Run(chain with { Blocks = [.. replays, .. chain.Blocks.Skip(count)] }, recording, options);
        }

        ChainRun? finished = null;
        Chunk? signal = null;
        Entry? entry = null;
        string last = chain.Blocks[count - 1].Name;
        var result = Simulator.Run(
            chain,
            recording,
            options with
            {
                Attach = run =>
                {
                    var info = run.InfoOf(last);
                    long length = (long)(run.Context.Duration * info.Rate) + 64;
                    entry = new Entry(
                        recording,
                        options.Seed,
                        settings,
                        length * new Chunk(info).Rows * sizeof(double)
                    );
                    if (info.Timing == Timing.Uniform && run.LastSharer < count && Reserve(entry))
                    {
                        (finished, signal) = (run, run.Record(last));
                        signal.Resize((int)length);
                        signal.Resize(0);
                    }
                },
            }
        );
        if (finished is not null)
        {
            entry!.Replays = Replays(chain, finished, signal!);
        }

        return result;
    }

    // Blocks that find something or make data are not replayed, since a replay would lose it.
    private ChainBlock[]? Replays(Chain chain, ChainRun run, Chunk signal)
    {
        var blocks = chain.Blocks.Take(count).ToList();
        if (
            blocks.Exists(block =>
                run.BlockNamed(block.Name).Findings().Any()
                || run.Context.DataMeters.Any(meter => meter.Block == block.Name)
            )
        )
        {
            return null;
        }

        return
        [
            .. blocks.Select(block =>
                block with
                {
                    Type = block.Type,
                    Parameters = new Replay(
                        [
                            .. run
                                .Context.Ledger.Accounts.Where(account => account.Block == block.Name)
                                .Select(account => (account.Part, account.Joules(run.Context.Duration))),
                        ],
                        block == blocks[^1] ? signal : null
                    ),
                }
            ),
        ];
    }

    private ChainBlock[]? Find(Recording recording, long seed, string settings)
    {
        lock (entries)
        {
            var replays = entries.Find(entry => entry.Is(recording, seed, settings))?.Replays;
            Hits += replays is null ? 0 : 1;
            return replays;
        }
    }

    private bool Reserve(Entry entry)
    {
        lock (entries)
        {
            if (entries.Exists(old => old.Is(entry.Recording, entry.Seed, entry.Settings)))
            {
                return false;
            }

            while (bytes + entry.Bytes > DecodedRecording.Budget)
            {
                int stale = entries.FindIndex(old => old.Settings != entry.Settings && old.Seed >= entry.Seed);
                stale = stale >= 0 ? stale : entries.FindLastIndex(old => old.Seed > entry.Seed);
                if (stale < 0)
                {
                    return false;
                }

                bytes -= entries[stale].Bytes;
                entries.RemoveAt(stale);
            }

            bytes += entry.Bytes;
            entries.Add(entry);
            return true;
        }
    }

    private sealed class Entry(Recording recording, long seed, string settings, long bytes)
    {
        public Recording Recording => recording;

        public long Seed => seed;

        public string Settings => settings;

        public long Bytes => bytes;

        public ChainBlock[]? Replays { get; set; }

        public bool Is(Recording other, long die, string values) =>
            recording == other && seed == die && settings == values;
    }
}
