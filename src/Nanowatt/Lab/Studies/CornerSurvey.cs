using Nanowatt.Benches;
using Nanowatt.Chains;
using Nanowatt.Processes;
using Nanowatt.Results;
using Nanowatt.Runs;

namespace Nanowatt.Studies;

/// <summary>
/// One die of a design at one corner and temperature: its run, and each circuit's figures on the bench.
/// </summary>
internal sealed record CornerSurvey(Process Process, RunResult Run, IReadOnlyDictionary<string, Metrics> Benches)
{
    /// <summary>The figures that are measured on the bench.</summary>
    public static readonly string[] BenchKeys =
    [
        "sndr_db",
        "sfdr_db",
        "front_end.gain_db",
        "front_end.low_corner_hz",
        "front_end.high_corner_hz",
        "front_end.noise_v",
    ];

    public DesignFinding Design => Run.Find<DesignFinding>()!;

    /// <summary>The chain's own corner, and then every corner at the coldest and the hottest temperature.</summary>
    public static List<CornerSurvey> All(Chain chain, IReadOnlyList<ChainBlock> benched, long seed)
    {
        var own = chain.ProcessSettings;
        var others =
            from corner in own.Technology.Corners
            from temperature in (double[])[Pvt.Coldest, Pvt.Hottest]
            select own with
            {
                Corner = corner,
                Temperature = temperature,
            };
        return [.. others.Prepend(own).Distinct().Select(settings => Of(chain.In(settings), benched, seed))];
    }

    private static CornerSurvey Of(Chain chain, IReadOnlyList<ChainBlock> benched, long seed)
    {
        Dictionary<string, Metrics> benches = [];
        foreach (var block in benched.Where(block => block.Parameters.Bench is { ProcedureOnly: false }))
        {
            benches[block.Name] = new BenchSession(chain, new BenchOptions { Block = block.Name }, BenchKeys)
                .Test(seed)
                .Metrics;
        }

        return new CornerSurvey(chain.Process, Simulator.Run(chain, null, new RunOptions { Seed = seed }), benches);
    }
}
