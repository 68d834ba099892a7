namespace Nanowatt.Chains;

/// <summary>A reason why a design cannot be built in its process.</summary>
/// <param name="Block">The block that breaks the rule.</param>
/// <param name="Rule">The rule, in snake_case, as "timing" or "headroom".</param>
/// <param name="Message">What is needed and what there is, with a remedy.</param>
public sealed record Violation(string Block, string Rule, string Message);
