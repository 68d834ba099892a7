namespace Nanowatt.Measurements.Linearity;

/// <summary>Finds where a ramp's codes come out of order. A histogram counts them as if they had not.</summary>
internal static class RampOrder
{
    public const int MostSteps = 100;

    /// <summary>The samples that jump against the ramp's direction by more than noise could make them.</summary>
    public static List<int> StepsBack(ReadOnlySpan<double> codes, double span)
    {
        double[] sizes = new double[codes.Length - 1];
        for (int n = 1; n < codes.Length; n++)
        {
            sizes[n - 1] = Math.Abs(codes[n] - codes[n - 1]);
        }

        // The largest hundredth of the steps may be faults or flybacks, and is left out of the noise.
        Array.Sort(sizes);
        double meanSquare = sizes.Take((int)Math.Ceiling(0.99 * sizes.Length)).Average(size => size * size);
        double limit = 1.5 + (7 * Math.Sqrt(meanSquare));
        List<int> steps = [];
        for (int n = 1, tried = 0; n < codes.Length && steps.Count < MostSteps && tried < 10 * MostSteps; n++)
        {
            double step = codes[n] - codes[n - 1];
            if (Math.Abs(step) > limit && Math.Abs(step) < 0.75 * span)
            {
                tried++;
                if (Direction(codes, n, span) * step < 0)
                {
                    steps.Add(n);
                }
            }
        }

        return steps;
    }

    // The ramp's direction around a jump, from the nearest samples on its two sides that lie further apart than the
    // jump explains.
    private static int Direction(ReadOnlySpan<double> codes, int at, double span)
    {
        double clear = Math.Min(2 * Math.Abs(codes[at] - codes[at - 1]), span / 8);
        for (int reach = 2; at - 1 - reach >= 0 && at + reach < codes.Length; reach++)
        {
            double before = codes[at - 3] - codes[at - 1 - reach];
            double after = codes[at + reach] - codes[at + 2];
            if (Math.Abs(before + after) > clear)
            {
                return Math.Abs(before + after) < span / 2 ? Math.Sign(before + after) : 0;
            }
        }

        return 0;
    }
}
