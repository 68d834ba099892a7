namespace Nanowatt.Processes.Measured;

/// <summary>
/// A unit device's conductance over gate voltage and body bias. Body bias mostly shifts the curve along the gate
/// voltage, so the measured curves are shifted onto each other before they are blended.
/// </summary>
internal sealed class SwitchTable
{
    // The threshold rises with the root of the body bias and this potential.
    private const double SurfacePotential = 0.85;

    // The curves are aligned at the knee: this many e-folds below the most that the weakest of them conducts.
    private const double KneeDepth = 4;

    private readonly double[] roots;
    private readonly double[] knees;
    private readonly Spline knee;
    private readonly Spline[] curves;

    /// <param name="axes">The points.</param>
    /// <param name="logs">The logarithm at each gate voltage, for one body bias after another.</param>
    public SwitchTable(Axes axes, double[] logs)
    {
        double[][] rows = [.. logs.Chunk(axes.GateVoltages.Length)];
        double level = rows.Min(row => row.Max()) - KneeDepth;
        roots = Array.ConvertAll(axes.BodyVoltages, Root);
        knees = Array.ConvertAll(rows, row => Crossing(axes.GateVoltages, row, level));
        knee = new Spline(roots, knees);
        curves = Array.ConvertAll(rows, row => new Spline(axes.GateVoltages, row));
    }

    public double At(double gateSource, double sourceBody)
    {
        double root = Math.Max(roots[0], Root(sourceBody));
        int i = 0;
        while (i < roots.Length - 2 && root > roots[i + 1])
        {
            i++;
        }

        double share = (root - roots[i]) / (roots[i + 1] - roots[i]);
        double overdrive = gateSource - knee.ExtendedAbove(root);
        double lower = curves[i].ExtendedBelow(knees[i] + overdrive);
        double upper = curves[i + 1].ExtendedBelow(knees[i + 1] + overdrive);
        return MeasuredDevices.FromLog(double.Lerp(lower, upper, Math.Min(1, share)));
    }

    private static double Root(double sourceBody) => Math.Sqrt(SurfacePotential + Math.Max(0, sourceBody));

    private static double Crossing(double[] gates, double[] row, double level)
    {
        int above = Array.FindIndex(row, value => value > level);
        return above == 0
            ? gates[0]
            : double.Lerp(gates[above - 1], gates[above], (level - row[above - 1]) / (row[above] - row[above - 1]));
    }
}
