using System.Globalization;

namespace Nanowatt.Studies.Sweeps;

/// <summary>One of several parts of a sweep. Runs are dealt out in turn, so that the parts cost alike.</summary>
public sealed record Shard
{
    /// <summary>Part <paramref name="index"/>, from 1, of <paramref name="count"/> parts.</summary>
    /// <exception cref="NanowattException">There is no such part.</exception>
    public Shard(int index, int count)
    {
        if (!Exists(index, count))
        {
            throw NoShard(Invariant($"{index}/{count}"));
        }

        Index = index;
        Count = count;
    }

    /// <summary>The most parts that a sweep can be cut into.</summary>
    public static int MostShards => 100_000;

    /// <summary>The whole sweep: part 1 of 1.</summary>
    public static Shard Whole { get; } = new(1, 1);

    /// <summary>Which part it is, from 1.</summary>
    public int Index { get; }

    /// <summary>How many parts there are.</summary>
    public int Count { get; }

    /// <summary>Reads "I/N".</summary>
    /// <exception cref="NanowattException">The text names no shard.</exception>
    public static Shard Parse(string text) =>
        text.Split('/') is [var first, var second]
        && int.TryParse(first, NumberStyles.Integer, CultureInfo.InvariantCulture, out int index)
        && int.TryParse(second, NumberStyles.Integer, CultureInfo.InvariantCulture, out int count)
        && Exists(index, count)
            ? new Shard(index, count)
            : throw NoShard(text);

    /// <summary>The shard as "I/N".</summary>
    public override string ToString() => Invariant($"{Index}/{Count}");

    /// <summary>How many of a sweep's runs are this shard's.</summary>
    internal long Share(long runs) => (runs - Index + Count) / Count;

    /// <summary>The sweep's run that is this shard's n-th, both from 0.</summary>
    internal long Run(long n) => (n * Count) + Index - 1;

    private static bool Exists(int index, int count) => index >= 1 && index <= count && count <= MostShards;

    private static NanowattException NoShard(string text) =>
        new($"'{text}' is no shard. Write I/N, with I from 1 to N and N up to {MostShards}.");
}
