using Nanowatt.Chains;
using Nanowatt.Results;

namespace Nanowatt.Runs;

/// <summary>Chains side by side on the same recordings, and what each saves against the first.</summary>
public sealed class ChainComparison
{
    private readonly RunOptions options;

    private ChainComparison(IReadOnlyList<Contender> contenders, RunOptions options)
    {
        Contenders = contenders;
        this.options = options;
    }

    /// <summary>The chains and their results, in the order given.</summary>
    public IReadOnlyList<Contender> Contenders { get; }

    /// <summary>A message for each recording that could not be opened, or that a chain could not take.</summary>
    public IReadOnlyList<string> Errors { get; private init; } = [];

    /// <summary>Trouble met and things assumed.</summary>
    public IReadOnlyList<string> Warnings { get; private init; } = [];

    /// <summary>Every figure, under the keys that `compare --json` prints.</summary>
    public Metrics Metrics => new Metrics().Set("chains", Contenders.Select(Figures)).Set("errors", Errors);

    /// <summary>The comparison laid out for people.</summary>
    public Page Page => new ComparisonPage(Contenders, options).Page();

    /// <summary>Runs every chain on every recording. One that a chain cannot take is left out for all.</summary>
    /// <param name="chains">Two or more designs.</param>
    /// <param name="recordings">The input; null or empty for the signal that the first chain generates.</param>
    /// <param name="options">How to run them. Traces are kept of a single recording only.</param>
    /// <param name="aliases">What to call each chain if another has its name; null to number such chains.</param>
    public static ChainComparison Run(
        IReadOnlyList<Chain> chains,
        RecordingSet? recordings = null,
        RunOptions? options = null,
        IReadOnlyList<string>? aliases = null
    )
    {
        if (chains.Count < 2 || (aliases is not null && aliases.Count != chains.Count))
        {
            throw new NanowattException("A comparison needs two or more chains, and an alias for each or for none.");
        }

        recordings ??= new RecordingSet();
        options ??= new RunOptions();
        string[] names = Names(chains, aliases);
        var inputs = recordings.OrGenerated(chains[0], options.Seed);
        int jobs = chains.Count * inputs.Count;
        var each = options.AsOneOf(jobs) with { KeepsTraces = options.KeepsTraces && inputs.Count == 1 };
        var outcomes = Batch.Try(jobs, options.Threads, job =>
            Simulator.Run(chains[job % chains.Count], inputs[job / chains.Count], each)
        );

        List<string> errors = [.. recordings.Errors];
        List<string> warnings = [.. recordings.Warnings];
        List<RunResult[]> rows = [];
        foreach (var (recording, tried) in inputs.Zip(outcomes.Chunk(chains.Count)))
        {
            foreach (var (name, outcome) in names.Zip(tried))
            {
                if (outcome.ErrorIn(recording.Name) is { } error)
                {
                    errors.Add($"{name} on {error}");
                }
            }

            RunResult[] row = [.. tried.Select(outcome => outcome.Result).OfType<RunResult>()];
            if (row.Length == chains.Count)
            {
                string place = inputs.Count > 1 ? $"{recording.Name}: " : "";
                rows.Add(row);
                warnings.AddRange(WarningsOf(row, names).Select(warning => place + warning));
            }
        }

        var contenders = chains.Select(
            (chain, index) => new Contender(names[index], chain, rows.ConvertAll(row => row[index]))
        );
        return new ChainComparison([.. contenders], options) { Errors = errors, Warnings = warnings };
    }

    private static string[] Names(IReadOnlyList<Chain> chains, IReadOnlyList<string>? aliases)
    {
        bool IsShared(Chain chain) => chains.Count(other => other.Name == chain.Name) > 1;
        string Alias(int index) => aliases?[index] ?? Invariant($"{chains[index].Name} #{index + 1}");
        return [.. chains.Select((chain, index) => IsShared(chain) ? Alias(index) : chain.Name)];
    }

    // What all chains say of a recording is said once.
    private static List<string> WarningsOf(RunResult[] row, string[] names)
    {
        string Attributed(string warning, string name) =>
            Array.TrueForAll(row, result => result.Warnings.Contains(warning)) ? warning : $"{name}: {warning}";

        var warnings = row.SelectMany((result, index) => result.Warnings.Select(text => Attributed(text, names[index])))
            .Distinct()
            .ToList();
        if (Array.Exists(row, result => result.Channel != row[0].Channel))
        {
            string channels = string.Join("; ", row.Select(result => result.Channel));
            warnings.Add($"the chains took different channels ({channels}). Give them the same with --channel.");
        }

        return warnings;
    }

    private Metrics Figures(Contender contender)
    {
        var saving = new Metrics();
        foreach (var cost in ChainCost.All)
        {
            double? first = cost.Of(Contenders[0]);
            double? own = cost.Of(contender);
            saving.Set(cost.Key, 1 - (own / first)).Set($"{cost.Key}_{cost.KeyUnit}", first - own);
        }

        return new Metrics()
            .Set("chain", contender.Name)
            .Set("recordings", contender.Results.Select(result => result.Metrics))
            .Set("total", contender.Total.Metrics)
            .Set("saving", saving);
    }
}
