namespace Nanowatt.Vitals.Beats;

/// <summary>
/// The beat detector's weights. All are fitted, and together, so none can be changed alone; docs/beats.md says what
/// they were fitted to.
/// </summary>
internal static class FittedWeights
{
    // The evidence for a peak, in log odds. Each weight multiplies the logarithm of a ratio, which counts up to its
    // cap.

    /// <summary>
    /// Size: the peak against the typical beat. Being smaller in the high or the low band counts against it.
    /// </summary>
    public static class Size
    {
        public const float HighBand = 5.3f;
        public const float HighBandCap = 0.5f;
        public const float LowBand = 1.8f;

        /// <summary>So does being larger in the main band, as an artefact is.</summary>
        public const float Excess = 3.5f;
        public const float ExcessCap = 4;
    }

    /// <summary>
    /// Contrast: the peak against its background in the high and the low band, and against its own troughs.
    /// </summary>
    public static class Contrast
    {
        public const float HighBand = 3.5f;
        public const float HighBandCap = 100;
        public const float LowBand = 1.5f;
        public const float LowBandCap = 2.7f;
        public const float Trough = 1.55f;
        public const float TroughCap = 100;
    }

    /// <summary>Shadow: a higher neighbour against the peak, which may then be its T wave or its P wave.</summary>
    public static class Shadow
    {
        public const float TWave = 3;
        public const float TWaveCap = 1.65f;
        public const float PWave = 4.5f;
        public const float PWaveCap = 2.7f;
    }

    /// <summary>Recurrence: how little the most alike peaks differ from it.</summary>
    public static class Recurrence
    {
        /// <summary>A little above a perfect likeness of 1, so that an exact copy is not endless evidence.</summary>
        public const float Ceiling = 1.01f;
    }

    /// <summary>Presence: the typical peak against its background.</summary>
    public static class Presence
    {
        public const float Weight = 9.3f;
        public const float Cap = 3.3f;
    }

    /// <summary>Levels of the summed evidence, in log odds.</summary>
    public static class Odds
    {
        /// <summary>What the terms add up to for a peak that is as likely a beat as not.</summary>
        public const float Even = 12.2f;

        /// <summary>Below this no rhythm makes a peak a beat.</summary>
        public const float Least = -8;

        /// <summary>From this on a peak is a beat by its own evidence.</summary>
        public const float Clear = 5;
    }

    /// <summary>
    /// Shares of the leading peaks' median height: below these a peak is no model of a beat, and no beat at all.
    /// </summary>
    public static class LeastHeight
    {
        public const float Model = 0.22f;
        public const float Beat = 0.04f;
    }

    /// <summary>
    /// How a sequence of beats follows its rhythm. Deviations and spreads are in the logarithm of the interval.
    /// </summary>
    public static class Rhythm
    {
        /// <summary>In seconds.</summary>
        public const float FirstInterval = 0.8f;
        public const float FirstSpread = 0.2f;
        public const float LeastSpread = 0.03f;

        /// <summary>The shares by which each beat moves the mean interval and the spread.</summary>
        public const float IntervalUpdate = 0.085f;
        public const float SpreadUpdate = 0.09f;

        /// <summary>A larger deviation moves them no more than this one.</summary>
        public const float LargestUpdate = 0.4f;
    }

    /// <summary>What an interval costs, in log odds.</summary>
    public static class Costs
    {
        /// <summary>
        /// The surprise: for the logarithm of the spread, for each spread of deviation, and at the most.
        /// </summary>
        public const float Spread = 0.27f;
        public const float Deviation = 1.1f;
        public const float MostSurprise = 9;

        /// <summary>For a beat that follows no other.</summary>
        public const float Restart = MostSurprise + 0.5f;

        /// <summary>For each unit of deviation of a late beat, and of an early one.</summary>
        public const float Late = 0.47f;
        public const float Early = 0.24f;

        /// <summary>
        /// For the share by which an interval falls short of both <see cref="HastySeconds"/> and
        /// <see cref="HastyShare"/> of the mean.
        /// </summary>
        public const float Haste = 12.5f;
        public const float HastySeconds = 0.31f;
        public const float HastyShare = 0.93f;
    }
}
