using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Nanowatt.Signals;

/// <summary>A stable frequency response, H(s) = direct + Σ residue/(s - pole).</summary>
internal sealed record Rational(Complex[] Poles, Complex[] Residues, double Direct)
{
    private const int MostPoles = 16;
    private const int Relocations = 6;
    private const double GoodEnough = 0.01;

    // Errors are relative to the response, down to this share of its peak.
    private const double Floor = 0.01;

    /// <summary>The largest relative error of the fit that gave it.</summary>
    public double Error { get; private init; }

    /// <summary>
    /// Finds the fewest poles that follow a response within 1 %, or else the best fit, by vector fitting (Gustavsen and
    /// Semlyen, 1999).
    /// </summary>
    public static Rational Fit(double[] frequencies, Complex[] response)
    {
        // A real circuit's response at -f is the conjugate, and fitting both sides pairs the poles.
        Complex[] s = [.. frequencies.Concat(frequencies.Select(f => -f)).Select(f => new Complex(0, 2 * Math.PI * f))];
        Complex[] h = [.. response, .. response.Select(Complex.Conjugate)];
        double floor = Floor * h.Max(value => value.Magnitude);
        double[] weights = [.. h.Select(value => 1 / Math.Max(floor, value.Magnitude))];

        Rational? best = null;
        for (int order = 1; order <= MostPoles && !(best?.Error < GoodEnough); order += order < 4 ? 1 : 2)
        {
            double span = frequencies[^1] / frequencies[0];
            var spread = Enumerable.Range(0, order).Select(k => frequencies[0] * Math.Pow(span, (k + 0.5) / order));
            Complex[] poles = [.. spread.Select(frequency => new Complex(-2 * Math.PI * frequency, 0))];
            for (int pass = 0; pass < Relocations; pass++)
            {
                poles = Relocated(poles, Solve(poles, s, h, weights, withDivisor: true)[(order + 1)..]);
            }

            var terms = Solve(poles, s, h, weights, withDivisor: false);
            var fit = new Rational(poles, terms[..order], terms[order].Real);
            double error = s.Select((point, i) => (fit.At(point) - h[i]).Magnitude * weights[i]).Max();
            if (best is null || error < best.Error)
            {
                best = fit with { Error = double.IsNaN(error) ? double.PositiveInfinity : error };
            }
        }

        return best!;
    }

    private Complex At(Complex s) =>
        Poles.Zip(Residues).Aggregate((Complex)Direct, (sum, term) => sum + (term.Second / (s - term.First)));

    // Least squares for the residues and the direct term, and then for the residues of a divisor 1 + Σ c/(s - pole).
    private static Complex[] Solve(Complex[] poles, Complex[] s, Complex[] h, double[] weights, bool withDivisor)
    {
        int order = poles.Length;
        Complex Term(int row, int column) =>
            (column - order) switch
            {
                < 0 => 1 / (s[row] - poles[column]),
                0 => 1,
                var k => -h[row] / (s[row] - poles[k - 1]),
            };

        int columns = withDivisor ? (2 * order) + 1 : order + 1;
        var terms = Matrix<Complex>.Build.Dense(s.Length, columns, (row, column) => weights[row] * Term(row, column));
        var norms = terms.ColumnNorms(2);

        // A small ridge keeps a pole that is not needed from making the system singular.
        var scaled = terms.NormalizeColumns(2).Stack(Matrix<Complex>.Build.DenseDiagonal(columns, 1e-10));
        var wanted = MathNet.Numerics.LinearAlgebra.Vector<Complex>.Build.Dense(scaled.RowCount, row =>
            row < s.Length ? weights[row] * h[row] : 0
        );
        return [.. scaled.QR().Solve(wanted).Select((value, column) => value / norms[column])];
    }

    // The divisor's zeros are better poles. Any that is unstable is mirrored.
    private static Complex[] Relocated(Complex[] poles, Complex[] divisor)
    {
        var matrix = Matrix<Complex>.Build.Dense(poles.Length, poles.Length, (row, column) =>
            (row == column ? poles[row] : 0) - divisor[column]
        );
        var zeros = matrix.Evd(Symmetricity.Asymmetric).EigenValues;
        return
        [
            .. zeros.Select(zero => new Complex(
                -Math.Abs(zero.Real) - (1e-6 * zero.Magnitude) - 1e-12,
                zero.Imaginary
            )),
        ];
    }
}
