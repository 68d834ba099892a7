using Nanowatt.Results;
using Nanowatt.Signals;

namespace Nanowatt.Chains;

/// <summary>
/// One die of a chain, built and wired. Push the source through it piece by piece, then take the findings.
/// </summary>
internal sealed class ChainRun
{
    // A piece of the fastest signal stays in the processor's cache.
    private const int PieceLength = 8192;
    private const double MostSamples = 2e10;
    private const double MostRateRatio = 4e6;

    private readonly Chain chain;
    private readonly List<Stage> stages = [];
    private readonly List<(int Stage, ISignalSink Sink)> taps = [];

    public ChainRun(Chain chain, SignalInfo source, RunContext context)
    {
        this.chain = chain;
        Source = source;
        Context = context;
        bool hasLoad = chain.Blocks.Count > 1 && chain.Blocks.Any(block => block.Type.Role == BlockRole.Power);

        // A converter's surroundings are sized for the charge that it was counted to take.
        context.CountsEnergy = hasLoad || context.Wants(PowerFinding.JsonKey) || context.Wants("sizing");

        double fastest = source.Rate;
        for (int index = 0; index < chain.Blocks.Count; index++)
        {
            var block = chain.Blocks[index];
            var stage = new Stage(chain, index, InfoAt(chain.InputOf(index)), context);
            stages.Add(stage);
            if (block.Parameters.Drives.Count + block.Parameters.Listens.Count > 0)
            {
                LastSharer = index;
            }

            fastest = Math.Max(fastest, Math.Max(stage.InputRate, stage.Block.Output.Rate));
            CheckEffort(block.Name, fastest);
        }

        // The bench takes blocks out of their chain, so only a run can tell that a listener is missing.
        if (context.Recording is not null && LastSharer >= 0)
        {
            chain.Unheard().ToList().ForEach(context.Warn);
        }

        ChunkLength = (int)Math.Clamp(PieceLength * source.Rate / fastest, 1, PieceLength);
        int output = stages.FindLastIndex(stage => stage.Block.Output.Timing == Timing.Uniform && !stage.PassesOn);
        OutputBlock = chain.Output ?? (output < 0 ? Chain.SourceName : chain.Blocks[output].Name);
    }

    public SignalInfo Source { get; }

    public RunContext Context { get; }

    /// <summary>The last block that drives a port or listens to one; -1 if none does.</summary>
    public int LastSharer { get; } = -1;

    /// <summary>A good length for the source's pieces.</summary>
    public int ChunkLength { get; }

    /// <summary>The block whose signal is the chip's output; the source if the chain only detects.</summary>
    public string OutputBlock { get; }

    /// <summary>The signal that a block, or the source, puts out.</summary>
    public SignalInfo InfoOf(string block) => InfoAt(chain.IndexOf(block));

    /// <summary>A built block, for a test or an experiment that looks inside it.</summary>
    public Block BlockNamed(string block) => stages[chain.IndexOf(block)].Block;

    /// <summary>
    /// Sends a block's output, or the source, to a sink as well. Sinks are served in the order of their taps.
    /// </summary>
    public void Tap(string block, ISignalSink sink) => taps.Add((chain.IndexOf(block), sink));

    /// <summary>Keeps all of a block's output in memory. The chunk that it returns fills as the run goes.</summary>
    public Chunk Record(string block)
    {
        var recorder = new SignalRecorder(InfoOf(block));
        Tap(block, recorder);
        return recorder.Signal;
    }

    /// <summary>Takes the source's next piece; the final one has <see cref="Chunk.IsLast"/>.</summary>
    public void Push(Chunk source)
    {
        foreach (var stage in stages)
        {
            stage.Process(stage.From < 0 ? source : stages[stage.From].Latest);
        }

        foreach (var (stage, sink) in taps)
        {
            sink.Write(stage < 0 ? source : stages[stage].Latest);
        }
    }

    /// <summary>
    /// Power, data rate and what the blocks found. Where two blocks find the same kind of thing, the later goes under
    /// its block's name.
    /// </summary>
    public List<Finding> Findings()
    {
        List<Finding> findings = [];
        if (Context.Ledger.Accounts.Count > 0 && Context.Wants(PowerFinding.JsonKey))
        {
            findings.Add(PowerFinding.Of(chain, Context.Ledger, Context.Duration));
        }

        if (Context.DataMeters.Count > 0 && Context.Wants(DataFinding.JsonKey))
        {
            findings.Add(DataFinding.Of(Context.DataMeters, Context.Duration));
        }

        for (int index = 0; index < stages.Count; index++)
        {
            foreach (var finding in stages[index].Block.Findings())
            {
                bool repeated = findings.Exists(earlier => earlier.Key == finding.Key);
                findings.Add(repeated ? new BranchFinding(chain.Blocks[index].Name, finding) : finding);
            }
        }

        if (Context.ChecksDesign)
        {
            findings.Add(
                new DesignFinding(chain.Process, [.. Context.Designs.OrderBy(design => chain.IndexOf(design.Block))])
            );
        }

        return findings;
    }

    private void CheckEffort(string block, double rate)
    {
        if (rate * Context.Duration > MostSamples || rate > MostRateRatio * Source.Rate)
        {
            throw new NanowattException(
                $"block '{block}'",
                $"{Quantity.Duration(Context.Duration)} of a {Quantity.Format(Source.Rate, "Hz")} signal "
                    + $"at {Quantity.Format(rate, "S/s")} is too much to simulate. "
                    + "Lower the block's rate with --set, or take a shorter stretch with --from and --to."
            );
        }
    }

    private SignalInfo InfoAt(int stage) => stage < 0 ? Source : stages[stage].Block.Output;
}
