namespace Nanowatt.Processes.Measured;

/// <summary>
/// A smooth curve through two or more points that never overshoots them: Fritsch and Butland's monotone cubic.
/// </summary>
internal sealed class Spline
{
    private readonly double[] x;
    private readonly double[] y;
    private readonly double[] slopes;

    /// <param name="x">In rising order.</param>
    /// <param name="y">The value at each.</param>
    public Spline(double[] x, double[] y)
    {
        this.x = x;
        this.y = y;
        int last = x.Length - 1;
        slopes = new double[x.Length];
        for (int i = 1; i < last; i++)
        {
            double before = Chord(i - 1);
            double after = Chord(i);
            double weight = (1 + (Step(i) / (Step(i - 1) + Step(i)))) / 3;
            slopes[i] = before * after > 0 ? 1 / ((weight / before) + ((1 - weight) / after)) : 0;
        }

        slopes[0] = EndSlope(0, Math.Min(1, last - 1));
        slopes[last] = EndSlope(last - 1, Math.Max(0, last - 2));
    }

    /// <summary>The value at a point; beyond the ends, that of the nearest end.</summary>
    public double Held(double at)
    {
        at = Math.Clamp(at, x[0], x[^1]);
        int i = 0;
        while (i < x.Length - 2 && at > x[i + 1])
        {
            i++;
        }

        double from = at - x[i];
        double t = from / Step(i);
        double chord = Chord(i);
        double square = (3 * chord) - (2 * slopes[i]) - slopes[i + 1];
        double cube = slopes[i] + slopes[i + 1] - (2 * chord);
        return y[i] + (from * (slopes[i] + (t * (square + (t * cube)))));
    }

    /// <summary>The same, but the first chord goes on below the first point.</summary>
    public double ExtendedBelow(double at) => at < x[0] ? y[0] + (Chord(0) * (at - x[0])) : Held(at);

    /// <summary>The same, but the last chord goes on above the last point.</summary>
    public double ExtendedAbove(double at) => at > x[^1] ? y[^1] + (Chord(x.Length - 2) * (at - x[^1])) : Held(at);

    /// <summary>The same, but both chords go on.</summary>
    public double Extended(double at) => at < x[0] ? ExtendedBelow(at) : ExtendedAbove(at);

    private double Step(int i) => x[i + 1] - x[i];

    private double Chord(int i) => (y[i + 1] - y[i]) / Step(i);

    // That of the parabola through the three outermost points, limited so that the curve stays monotone.
    private double EndSlope(int outer, int inner)
    {
        double chord = Chord(outer);
        double slope = chord + ((chord - Chord(inner)) * Step(outer) / (Step(outer) + Step(inner)));
        return Math.Clamp(slope, Math.Min(0, 3 * chord), Math.Max(0, 3 * chord));
    }
}
