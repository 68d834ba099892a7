namespace Nanowatt.Formats.Spice;

/// <summary>The vectors that an analysis gave, by their expressions.</summary>
/// <param name="analysis">What was asked for.</param>
/// <param name="columns">The scale, and then each vector.</param>
internal sealed class Waves(Analysis analysis, double[][] columns)
{
    public string Point => analysis.Point;

    /// <summary>Time, frequency or the swept source.</summary>
    public double[] Scale => columns[0];

    public double[] this[string vector] => columns[1 + analysis.Vectors.Index().First(at => at.Item == vector).Index];

    /// <summary>Where a vector first passes a level, either way; null if it never does.</summary>
    public double? Crossing(string vector, double level)
    {
        double[] values = this[vector];
        int after = Array.FindIndex(values, value => value > level != values[0] > level);
        return after < 0
            ? null
            : double.Lerp(
                Scale[after - 1],
                Scale[after],
                (level - values[after - 1]) / (values[after] - values[after - 1])
            );
    }

    /// <summary>The integral of what a vector has above its value at rest: a charge without the leakage.</summary>
    public double Pulse(string vector, double rest)
    {
        double[] values = this[vector];
        double sum = 0;
        for (int i = 1; i < values.Length; i++)
        {
            sum += (((values[i] + values[i - 1]) / 2) - rest) * (Scale[i] - Scale[i - 1]);
        }

        return sum;
    }
}
