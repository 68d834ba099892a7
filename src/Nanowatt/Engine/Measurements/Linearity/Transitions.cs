namespace Nanowatt.Measurements.Linearity;

/// <summary>A converter's whole static behaviour, for a model of it.</summary>
/// <param name="Bits">The resolution.</param>
/// <param name="Levels">
/// The 2^bits - 1 inputs at which the output steps up, in LSB above the bottom of the range; ideally 1, 2, 3 and so on.
/// </param>
/// <param name="NoiseLsb">The rms noise at the input, without quantisation.</param>
internal sealed record TransferCurve(int Bits, double[] Levels, double NoiseLsb);

/// <summary>The transition levels that a histogram test found.</summary>
/// <param name="FirstCode">The code that the first transition leads to.</param>
/// <param name="Levels">
/// Two or more levels, in LSB on the scale of the codes: the transition to code c lies ideally at c - 0.5.
/// </param>
/// <param name="Hits">Samples in a code of mean width, where they are fewest.</param>
/// <param name="Spacing">The distance in LSB between the levels that the stimulus took there.</param>
/// <param name="Noise">The rms noise at the input, in LSB.</param>
internal sealed record Transitions(long FirstCode, double[] Levels, double Hits, double Spacing, double Noise)
{
    /// <summary>
    /// Whether the scale of the levels is that of the applied signal. If not, their best-fit line is the ideal one.
    /// </summary>
    public bool IsAbsolute { get; init; }

    /// <summary>
    /// The standard deviation of one level. Noise makes the count below it vary by hits · σ / √π; the spacing adds its
    /// rounding.
    /// </summary>
    public double LevelDeviation => Math.Sqrt((Noise / (Math.Sqrt(Math.PI) * Hits)) + (Spacing * Spacing / 12));

    /// <summary>
    /// The standard deviation of one code's width. With noise of an LSB or more its count is Poisson, and no worse.
    /// </summary>
    public double WidthDeviation =>
        Math.Sqrt((Math.Min(2 * Noise / Math.Sqrt(Math.PI), 1) / Hits) + (Spacing * Spacing / 6));

    /// <summary>The least-squares line through some levels: its value at the first, and its rise for each.</summary>
    public static (double First, double Step) BestFit(ReadOnlySpan<double> levels)
    {
        double count = levels.Length;
        double middle = (count - 1) / 2;
        double sum = 0;
        double moment = 0;
        for (int i = 0; i < levels.Length; i++)
        {
            sum += levels[i];
            moment += levels[i] * (i - middle);
        }

        double step = moment / (count * ((count * count) - 1) / 12);
        return ((sum / count) - (step * middle), step);
    }

    /// <summary>The same with the levels times a gain, plus an offset.</summary>
    public Transitions Scaled(double gain, double offset) =>
        this with
        {
            Levels = Array.ConvertAll(Levels, level => offset + (gain * level)),
            Hits = Hits / gain,
            Spacing = Spacing * gain,
            Noise = Noise * gain,
        };

    /// <summary>The same without some transitions at each end; as it is, if too few would remain.</summary>
    public Transitions Trimmed(int bottom, int top) =>
        bottom + top + 3 > Levels.Length
            ? this
            : this with
            {
                FirstCode = FirstCode + bottom,
                Levels = Levels[bottom..^top],
            };

    /// <summary>The levels of the whole range. Beyond those that were measured, the steps are ideal.</summary>
    public TransferCurve Across(CodeRange range)
    {
        double[] all = new double[(int)range.Count - 1];
        for (int k = 0; k < all.Length; k++)
        {
            double index = range.Lowest + k + 1 - FirstCode;
            double nearest = Math.Clamp(index, 0, Levels.Length - 1);
            all[k] = Levels[(int)nearest] + (index - nearest) + 0.5 - range.Lowest;
        }

        return new TransferCurve(range.Bits, all, Noise);
    }
}
