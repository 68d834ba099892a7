namespace Nanowatt.Chains;

/// <summary>How the bench drives a block, where the user does not say.</summary>
/// <param name="Rate">The rate at which to compute the stimulus; for a clocked converter, its clock.</param>
/// <param name="FullScale">The peak of a 0 dBFS sine at the block's input.</param>
internal sealed record BenchSetup(double Rate, double FullScale)
{
    /// <summary>The middle of the input range.</summary>
    public double Centre { get; init; }

    /// <summary>The test tone in hertz; null for about a tenth of the band.</summary>
    public double? Tone { get; init; }

    /// <summary>The tone's level in dBFS; null for the bench's default.</summary>
    public double? Amplitude { get; init; }

    /// <summary>Output samples to analyse; null for the bench's default.</summary>
    public int? Samples { get; init; }

    /// <summary>Seconds at the start that are left out while the block settles.</summary>
    public double Settling { get; init; }

    /// <summary>The band that noise and distortion are counted in; null for half the output rate.</summary>
    public double? Bandwidth { get; init; }
}
