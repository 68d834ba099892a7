using Nanowatt.Chains;

namespace Nanowatt.Circuits;

/// <summary>
/// The most power that a chain takes at once. Blocks that work in bursts state theirs in their sizing.
/// </summary>
internal static class PeakLoad
{
    private const string Key = "peak_w";

    public static void Report(BlockContext context, double watts) => context.Sizing(Key, watts);

    /// <summary>All bursts at once, on top of the mean power of the steady blocks.</summary>
    public static double Of(RunContext run)
    {
        double PeakOf(string block) =>
            run.Designs.Find(design => design.Block == block)?.Sizes.GetValueOrDefault(Key) ?? 0;

        return run
            .Ledger.Accounts.GroupBy(account => account.Block)
            .Sum(block => Math.Max(PeakOf(block.Key), block.Sum(part => part.Joules(run.Duration)) / run.Duration));
    }
}
