using Nanowatt.Chains;
using Nanowatt.Measurements;
using Nanowatt.Results;

namespace Nanowatt.Benches;

/// <summary>One die on the bench, and what the tests have found of it so far.</summary>
internal sealed class Die(long seed)
{
    public long Seed => seed;

    public List<Finding> Measured { get; } = [];

    /// <summary>What the blocks themselves found.</summary>
    public List<Finding> Findings { get; } = [];

    public List<string> Warnings { get; } = [];

    /// <summary>The converter with what it learned, if it calibrated itself.</summary>
    public ChainBlock? Learned { get; set; }

    public Capture? Capture { get; set; }

    /// <summary>Adds the findings of a run. The power of parts that were tested one after another adds up.</summary>
    public void Include(IEnumerable<Finding> findings)
    {
        foreach (var finding in findings)
        {
            int index = Findings.FindIndex(known => known.GetType() == finding.GetType());
            switch (index < 0 ? null : Findings[index], finding)
            {
                case (PowerFinding power, PowerFinding more):
                    Findings[index] = power with
                    {
                        Parts = [.. power.Parts.UnionBy(more.Parts, part => (part.Block, part.Part))],
                    };
                    break;
                case (DesignFinding design, DesignFinding more):
                    Findings[index] = design.With(more);
                    break;
                default:
                    Findings.Add(finding);
                    break;
            }
        }
    }

    public void Warn(IReadOnlyList<string> messages)
    {
        for (int i = 0; i < messages.Count; i++)
        {
            if (!Warnings.Contains(messages[i]))
            {
                Warnings.Add(messages[i]);
            }
        }
    }
}
