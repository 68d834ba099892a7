using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;
using Nanowatt.Results;
using Nanowatt.Signals;

namespace Nanowatt.Silicon;

/// <summary>
/// The true weights of a converter's bits, top bit first, in LSB: they add up to 2^bits - 1. They are the least-squares
/// solution of Σ w·bit + c = cos(ωn + φ), with ω and φ refined alongside. A bit that never changes has no weight that
/// can be known, and is NaN.
/// </summary>
internal sealed record BitWeights(IReadOnlyList<double> Weights) : Finding
{
    private const int MostFitted = 1 << 18;
    private const int Rounds = 6;

    // With this many samples for each unknown, fitting the noise flatters SNDR by under 0.2 dB.
    private const int SamplesForAWeight = 24;

    public override string Key => "calibration";

    private int Bits => Weights.Count;

    /// <summary>Fits the weights to a sine.</summary>
    /// <param name="file">The capture, for messages.</param>
    /// <param name="codes">Words from 0 up, whose binary digits are the converter's decisions.</param>
    /// <param name="bits">The width of a word.</param>
    /// <param name="tone">The sine's frequency, roughly, in cycles a sample.</param>
    public static BitWeights Fit(string file, ReadOnlySpan<double> codes, int bits, double tone)
    {
        // The end codes may stand for any input beyond them.
        long top = (1L << bits) - 1;
        List<(double Time, long Code)> kept = [];
        int length = Math.Min(codes.Length, MostFitted);
        for (int n = 0; n < length; n++)
        {
            if (codes[n] > 0 && codes[n] < top)
            {
                kept.Add((n - (length / 2.0), (long)codes[n]));
            }
        }

        int needed = SamplesForAWeight * (bits + 3);
        if (kept.Count < needed)
        {
            throw new NanowattException(
                file,
                Invariant(
                    $"{kept.Count} unclipped samples are too few to weigh {bits} bits. Capture at least {needed}."
                )
            );
        }

        int[] live =
        [
            .. Enumerable
                .Range(0, bits)
                .Where(bit => kept.Exists(sample => ((sample.Code ^ kept[0].Code) >> bit & 1) != 0)),
        ];
        double[][] columns = [.. live.Select(bit => kept.Select(sample => (double)(sample.Code >> bit & 1)).ToArray())];
        double[] fitted = Solve(
            columns,
            [.. kept.Select(sample => sample.Time)],
            [.. kept.Select(sample => (double)sample.Code)],
            Math.Tau * tone
        );
        double scale = live.Sum(bit => Math.ScaleB(1, bit)) / fitted.Sum();
        double[] weights =
        [
            .. Enumerable
                .Range(0, bits)
                .Reverse()
                .Select(bit => Array.IndexOf(live, bit) is >= 0 and var index ? fitted[index] * scale : double.NaN),
        ];
        return double.IsFinite(scale) && scale > 0
            ? new BitWeights(weights)
            : throw new NanowattException(
                file,
                "the bits do not add up to a sine, so they cannot be weighed. Check --column and --coding."
            );
    }

    /// <summary>The words, each summed with these weights.</summary>
    public double[] Apply(ReadOnlySpan<double> codes)
    {
        double[] sums = new double[codes.Length];
        for (int bit = 0; bit < Bits; bit++)
        {
            double weight = double.IsNaN(Weights[Bits - 1 - bit]) ? Math.ScaleB(1, bit) : Weights[Bits - 1 - bit];
            for (int n = 0; n < sums.Length; n++)
            {
                sums[n] += ((long)codes[n] >> bit & 1) * weight;
            }
        }

        return sums;
    }

    public override void Write(Metrics group) =>
        group.Set("weights_lsb", Weights).Set("weights", Weights.Select(weight => weight / (Math.ScaleB(1, Bits) - 1)));

    public override IEnumerable<Line> Describe() =>
        Weights
            .Chunk(8)
            .Select(
                (some, row) =>
                    new Line(
                        row == 0 ? "Bit weights" : "",
                        string.Join(", ", some.Select(weight => Quantity.Fixed(weight, "", 2)))
                            + (8 * (row + 1) < Bits ? "," : " LSB")
                    )
            );

    public override IEnumerable<Plot> Plots() =>
        [
            new(
                "Bit weights against binary",
                new Axis("", ""),
                new Axis("Departure from the binary weight", "%"),
                [
                    Series.Categories(
                        "weight",
                        [.. Weights.Select((_, index) => Invariant($"bit {Bits - 1 - index}"))],
                        [.. Weights.Select((weight, index) => 100 * (Math.ScaleB(weight, index + 1 - Bits) - 1))]
                    ),
                ]
            ),
        ];

    // Gauss-Newton: cos(θ + δφ + δω·t) is cos θ - (δφ + δω·t)·sin θ, so each round is linear.
    private static double[] Solve(double[][] bits, double[] times, double[] codes, double omega)
    {
        double[] ones = [.. times.Select(_ => 1.0)];
        double[] cos = new double[times.Length];
        double[] sin = new double[times.Length];
        double[] swept = new double[times.Length];
        double phase = 0;
        double span = times[^1] - times[0];
        void Turn()
        {
            for (int i = 0; i < times.Length; i++)
            {
                (sin[i], cos[i]) = Math.SinCos((omega * times[i]) + phase);
                swept[i] = sin[i] * times[i] / span;
            }
        }

        Turn();
        double[] solution = LeastSquares([cos, sin, ones], codes);
        phase = -Math.Atan2(solution[1], solution[0]);
        for (int round = 0; round < Rounds; round++)
        {
            Turn();
            solution = LeastSquares([.. bits, ones, sin, swept], cos);
            phase = phase + solution[^2];
            omega = omega + (solution[^1] / span);
        }

        return solution[..bits.Length];
    }

    // Bits that always change together share their weight, since the pseudo-inverse gives the shortest solution.
    private static double[] LeastSquares(double[][] columns, double[] target) =>
        [
            .. Matrix<double>
                .Build.Dense(columns.Length, columns.Length, (row, column) =>
                    TensorPrimitives.Dot<double>(columns[row], columns[column])
                )
                .PseudoInverse()
                * Vector<double>.Build.Dense(columns.Length, row => TensorPrimitives.Dot<double>(columns[row], target)),
        ];
}
