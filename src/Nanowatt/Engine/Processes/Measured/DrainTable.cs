namespace Nanowatt.Processes.Measured;

/// <summary>What a long device's drain does at other voltages than that of the gm/ID tables.</summary>
/// <param name="modulation">The logarithm of gds/ID: for each of the voltages, at each of the densities.</param>
/// <param name="toGate">Cgd for each metre of width.</param>
/// <param name="toBody">The rest of the drain's capacitance, likewise.</param>
internal sealed class DrainTable(double[] modulation, double toGate, double toBody)
{
    /// <summary>Magnitudes of Vds.</summary>
    public static readonly double[] Voltages = [0.05, 0.1, 0.14, 0.18, 0.24, 0.32, 0.5, 0.8, 1.3, 2, 3];

    /// <summary>Amperes for each square of channel.</summary>
    public static readonly double[] Densities = [1e-9, 2e-8, 1e-7, 3e-7, 1e-6, 4e-6];

    private readonly Spline[] byVoltage =
    [
        .. modulation.Chunk(Densities.Length).Select(row => new Spline(Array.ConvertAll(Densities, Math.Log), row)),
    ];

    public double ToGate => toGate;

    public double ToBody => toBody;

    /// <summary>gds/ID, in 1/V.</summary>
    public double Modulation(double perSquare, double drain) => Math.Exp(Curve(perSquare).Held(drain));

    /// <summary>The factor by which the current grows as the drain moves, with the gate held.</summary>
    public double Growth(double perSquare, double from, double to)
    {
        const int Steps = 32;
        var curve = Curve(perSquare);
        static double Place(double drain) => Math.Log(Math.Clamp(drain, Voltages[0], Voltages[^1]));
        double step = (Place(to) - Place(from)) / Steps;
        double sum = 0;
        for (int i = 0; i < Steps; i++)
        {
            double drain = Math.Exp(Place(from) + ((i + 0.5) * step));
            sum += Math.Exp(curve.Held(drain)) * drain * step;
        }

        return Math.Exp(sum);
    }

    private Spline Curve(double perSquare) =>
        new(Voltages, Array.ConvertAll(byVoltage, row => row.Held(Math.Log(perSquare))));
}
