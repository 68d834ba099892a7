namespace Nanowatt.Formats.Captures;

/// <summary>The codes behind values that a bench scaled to volts, and perhaps rounded.</summary>
internal sealed record ScaledCodes(double[] Codes, double Lsb)
{
    private const int FewestLevels = 16;

    /// <summary>Null if the values lie on no even steps that so many bits can number.</summary>
    public static ScaledCodes? Of(double[] values, int bits)
    {
        double[] levels = [.. values.Where(double.IsFinite).Distinct().Order()];
        double[] gaps = [.. levels.Zip(levels.Skip(1), (lower, upper) => upper - lower)];
        if (levels.Length < FewestLevels)
        {
            return null;
        }

        double least = gaps.Min();
        double usual = gaps.Where(gap => gap < 1.5 * least).Average();
        double steps = gaps.Sum(gap => Math.Round(gap / usual));
        double lsb = (levels[^1] - levels[0]) / steps;
        double first = Math.Floor((levels[0] / lsb) + 0.25);
        bool OnStep(double level) => Math.Abs(Math.IEEERemainder(level - levels[0], lsb)) < 0.2 * lsb;
        double CodeOf(double value) => first + Math.Round((value - levels[0]) / lsb);
        bool fits = steps < Math.ScaleB(1, bits) && Array.TrueForAll(levels, OnStep);
        return fits ? new ScaledCodes(Array.ConvertAll(values, CodeOf), lsb) : null;
    }
}
