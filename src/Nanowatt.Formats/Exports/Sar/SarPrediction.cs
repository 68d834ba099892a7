using Nanowatt.Blocks.Converters.Sar;
using Nanowatt.Chains;
using Nanowatt.Signals;

namespace Nanowatt.Formats.Exports.Sar;

/// <summary>The bench's inputs, and what the block's own model makes of them on this die, without noise.</summary>
internal sealed class SarPrediction
{
    // Of the range. The phase keeps even a few samples away from its middle and its ends.
    private const double Swing = 0.9;
    private const double Phase = 1.1;

    private static readonly string[] Parts = ["dac", "comparator", "logic", "switches"];

    public SarPrediction(ExportJob job, SarParameters given, int conversions)
    {
        string name = job.Block.Name;
        var run = new RunContext { Seed = job.Options.Seed, Duration = conversions / given.SampleRate };
        var signal = new SignalInfo
        {
            Rate = given.SampleRate,
            Unit = "V",
            HasSlope = true,
        };
        var context = new BlockContext(job.Chain.With(name, given), job.Chain.IndexOf(name), signal, run);
        var converter = new SarConverter(given, context);
        Design = converter.Design;
        Dac = converter.Dac;
        Inputs = Tone(given, conversions);

        // The input rests while it is sampled.
        var chunk = new Chunk(signal).Begin(conversions);
        Inputs.CopyTo(chunk[0]);
        chunk.Slope.Clear();
        Codes = converter.ConvertWithoutNoise(chunk);
        double joules = run
            .Ledger.Accounts.Where(account => Parts.Contains(account.Part))
            .Sum(account => account.Joules(run.Duration));
        Watts = (joules / run.Duration) - Design.CounterPower;
        job.Warnings.AddRange(
            run.DesignOf(name).Violations.Select(broken => $"{name} is infeasible: {broken.Message}")
        );
    }

    public SarDesign Design { get; }

    public CapacitorDac Dac { get; }

    /// <summary>In volts, as the chain gives them to the block.</summary>
    public double[] Inputs { get; }

    public double[] Codes { get; }

    /// <summary>The mean power of what the netlist holds, over these conversions.</summary>
    public double Watts { get; }

    // A sine near a tenth of the rate, whose whole cycles fill the record and share no factor with it.
    private static double[] Tone(SarParameters given, int count)
    {
        int cycles = Math.Max(1, count / 10);
        while (System.Numerics.BigInteger.GreatestCommonDivisor(cycles, count) > 1)
        {
            cycles++;
        }

        double At(int sample) => Math.Sin(Phase + (2 * Math.PI * cycles * sample / count));
        return
        [
            .. Enumerable.Range(0, count).Select(i => Math.Round(given.Centre + (Swing * given.Span / 2 * At(i)), 9)),
        ];
    }
}
