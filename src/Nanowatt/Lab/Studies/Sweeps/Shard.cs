using System.Globalization;

namespace Nanowatt.Studies.Sweeps;

/// <summary>Part <paramref name="Index"/>, from 1, of <paramref name="Count"/> parts of a sweep. Runs are dealt out in turn, so that the parts cost alike.</summary>
internal readonly record struct Shard(int Index, int Count)
{
    public const int MostShards = 100_000;

    public static Shard Whole => new(1, 1);

    /// <summary>Reads "I/N".</summary>
    public static Shard Parse(string text) =>
        text.Split('/') is [var first, var second]
        && int.TryParse(first, NumberStyles.Integer, CultureInfo.InvariantCulture, out int index)
        && int.TryParse(second, NumberStyles.Integer, CultureInfo.InvariantCulture, out int count)
        && index >= 1
        && index <= count
        && count <= MostShards
            ? new Shard(index, count)
            : throw new NanowattException(
                $"'{text}' is no shard. Write I/N, with I from 1 to N and N up to {MostShards}."
            );

    /// <summary>How many of a sweep's runs are this shard's.</summary>
    public long Share(long runs) => (runs - Index + Count) / Count;

    /// <summary>The sweep's run that is this shard's n-th, both from 0.</summary>
    public long Run(long n) => (n * Count) + Index - 1;

    public override string ToString() => Invariant($"{Index}/{Count}");
}
