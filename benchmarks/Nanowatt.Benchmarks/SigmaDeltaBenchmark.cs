using Nanowatt.Blocks.Converters.SigmaDelta;

namespace Nanowatt.Benchmarks;

/// <summary>The modulator against a plain C loop of the same equations, compiled for its order and quantiser.</summary>
internal sealed class SigmaDeltaBenchmark : Benchmark
{
    private const int Clocks = 1 << 16;
    private const double Amplitude = 0.4;
    private const double Kept = 0.9999;

    public override string Name => "sigma-delta";

    public override IEnumerable<string> Run() =>
        new (int Order, int Bits)[] { (2, 1), (3, 1), (5, 1), (2, 4), (5, 4) }.Select(loop =>
            Compare(
                new SigmaDeltaParameters
                {
                    Order = loop.Order,
                    QuantiserBits = loop.Bits,
                    OptimisedZeros = true,
                }
            )
        );

    private static string Compare(SigmaDeltaParameters design)
    {
        string peer = Path.Combine(AppContext.BaseDirectory, "sigma-delta-c");
        string[] sizes = [Invariant($"-DORDER={design.Order}"), Invariant($"-DELEMENTS={design.Elements}")];
        Start("gcc", ["-O2", .. sizes, Peer("sigma_delta.c"), "-o", peer, "-lm"]);

        var loop = design.Loop();
        double[] limits = [.. LoopTrial.Of(design, loop).Peaks.Select(peak => peak / design.SwingUse)];
        var modulator = new Modulator(loop, design.Elements)
        {
            Kept = Kept,
            Limits = limits,
            Mismatch = [.. Enumerable.Range(0, design.Elements).Select(element => 1e-4 * element)],
            Rotates = true,
        };
        var stages = limits.SelectMany((limit, i) => new[] { loop.Feedback[i], loop.Resonance[i], limit });
        double[] numbers = [Clocks, Amplitude, Kept, loop.Input, .. stages];
        string[] arguments = [.. numbers.Select(number => Invariant($"{number:R}"))];
        double[] input = [.. Enumerable.Range(0, Clocks).Select(n => Amplitude * Math.Sin(n / 1000.0))];
        double[] output = new double[Clocks];

        // A shared core is slow for seconds at a time, so the two sides take turns.
        var rounds = Enumerable
            .Range(0, 5)
            .Select(_ => (Ours: Seconds(() => modulator.Run(input, output)), Theirs: Numbers(peer, arguments)))
            .ToList();
        double ours = rounds.Min(round => round.Ours);
        double[] theirs = rounds.MinBy(round => round.Theirs[0]).Theirs;

        // Rounding sends the two loops different ways, so they can agree only in their statistics.
        double square = input.Zip(output, (u, v) => (u - v) * (u - v)).Average();
        if (Math.Abs((square / theirs[1]) - 1) > 0.05)
        {
            throw new InvalidOperationException(Invariant($"The two sides differ: {square} against {theirs[1]}."));
        }

        return Invariant($"order {design.Order}, {design.QuantiserBits}-bit: {Clocks / ours / 1e6:F0} M clocks/s; ")
            + Invariant($"C {Clocks / theirs[0] / 1e6:F0} M; {theirs[0] / ours:F2} times as fast");
    }
}
