using System.Text.Json;
using Nanowatt.Runs;

namespace Nanowatt.Tests.Models.Blocks;

internal static class BrokenRules
{
    /// <summary>The rules that a run's design breaks: those of one block, or of all.</summary>
    public static string[] Broken(this RunResult result, string? block = null) =>
        [
            .. JsonElement
                .Parse(result.Metrics.ToJson())
                .At("violations")
                .EnumerateArray()
                .Where(violation => block is null || violation.At("block").GetString() == block)
                .Select(violation => violation.At("rule").GetString()!),
        ];
}
