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
