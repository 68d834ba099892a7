using Nanowatt.Results;
using Nanowatt.Signals;

namespace Nanowatt.Blocks.Digital.Registers;

/// <summary>A transaction, and what its register held when it was done.</summary>
internal sealed record Exchange(Transaction Transaction, int Code, double Value);

/// <summary>The traffic on the serial bus.</summary>
internal sealed record SpiFinding(IReadOnlyList<Exchange> Exchanges) : Finding
{
    private const int MostReadsShown = 8;

    public override string Key => "spi";

    private List<Exchange> Reads => [.. Exchanges.Where(exchange => !exchange.Transaction.IsWrite)];

    public override void Write(Metrics group) =>
        group
            .Set("writes", Exchanges.Count - Reads.Count)
            .Set("reads", Reads.Count)
            .Set(
                "transactions",
                Exchanges.Select(exchange =>
                    new Metrics()
                        .Set("time_s", exchange.Transaction.Time)
                        .Set("frame", Invariant($"0x{exchange.Transaction.Frame:X6}"))
                        .Set("write", exchange.Transaction.IsWrite)
                        .Set("register", exchange.Transaction.Register.Name)
                        .Set("code", exchange.Code)
                        .Set("value", exchange.Value)
                )
            );

    public override IEnumerable<Line> Describe() =>
        Reads
            .Take(MostReadsShown)
            .Select(read => new Line(
                "",
                Invariant($"{read.Transaction.Register.Name} read {read.Transaction.Register.Show(read.Value)} (code ")
                    + Invariant($"{read.Code})")
                    + (
                        double.IsFinite(read.Transaction.Time)
                            ? $" at {Quantity.Format(read.Transaction.Time, "s")}"
                            : ""
                    )
            ))
            .Prepend(new Line("Registers", Invariant($"{Exchanges.Count - Reads.Count} written, {Reads.Count} read")));
}
