namespace Nanowatt.Studies;

/// <summary>
/// Gathers the warnings of many runs. Those that differ only in their numbers count as one, shown by the earliest
/// run's.
/// </summary>
internal sealed class WarningTally
{
    private const int MostKinds = 12;

    private readonly Dictionary<string, (long Run, string Example, long Count)> kinds = [];

    public void Add(long run, IReadOnlyList<string> warnings)
    {
        for (int i = 0; i < warnings.Count; i++)
        {
            string kind = string.Join(
                ' ',
                warnings[i].Split(' ').Where(word => word.Length > 3 && !word.Any(char.IsAsciiDigit))
            );
            lock (kinds)
            {
                var (first, example, count) = kinds.GetValueOrDefault(kind, (long.MaxValue, "", 0));
                kinds[kind] = run < first ? (run, warnings[i], count + 1) : (first, example, count + 1);
            }
        }
    }

    public IEnumerable<string> Lines() =>
        kinds
            .Values.OrderBy(kind => kind.Run)
            .Take(MostKinds)
            .Select(kind =>
                kind.Count == 1 ? kind.Example : Invariant($"{kind.Example} (and {kind.Count - 1:N0} more like it)")
            );
}
