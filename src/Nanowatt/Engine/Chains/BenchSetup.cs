using Nanowatt.Results;
using Nanowatt.Signals;

namespace Nanowatt.Chains;

/// <summary>How the bench drives a block, where the user does not say.</summary>
/// <param name="Rate">The rate at which to compute the stimulus; for a clocked converter, its clock.</param>
/// <param name="FullScale">The peak of a 0 dBFS sine at the block's input.</param>
public sealed record BenchSetup(double Rate, double FullScale)
{
    /// <summary>The middle of the input range.</summary>
    public double Centre { get; init; }

    /// <summary>The test tone in hertz; null for about a tenth of the band.</summary>
    public double? Tone { get; init; }

    /// <summary>The tone's level in dBFS; null for the bench's default.</summary>
    internal double? Amplitude { get; init; }

    /// <summary>Output samples to analyse; null for the bench's default.</summary>
    internal int? Samples { get; init; }

    /// <summary>Seconds at the start that are left out while the block settles.</summary>
    public double Settling { get; init; }

    /// <summary>
    /// The band that noise and distortion are counted in; null for half the output rate, or 100 Hz for a front end.
    /// </summary>
    public double? Bandwidth { get; init; }

    /// <summary>The lower edge of the band that a front end's noise is counted in.</summary>
    internal double NoiseFrom { get; init; } = 0.5;

    /// <summary>
    /// The ramp's samples for each code; null for the bench's default, 0 for a block that has no static transfer curve.
    /// </summary>
    internal int? HitsPerCode { get; init; }

    /// <summary>
    /// A front end's supply voltage, which turns its power into the current that the noise efficiency factor needs.
    /// </summary>
    public double? Supply { get; init; }

    /// <summary>How many channels' power a front end books when one is driven.</summary>
    internal int Channels { get; init; } = 1;

    /// <summary>
    /// The setup for a tone that the user chose, where the rate, the length or the settling must follow it.
    /// </summary>
    internal Func<double, BenchSetup>? ForTone { get; init; }

    /// <summary>
    /// The block that makes a waveform of an event-driven converter's output, for a chain that has none.
    /// </summary>
    internal BlockParameters? Reconstruction { get; init; }

    /// <summary>
    /// The block's input from the time and the stimulus, as a carrier that is modulated for an envelope detector.
    /// </summary>
    internal Func<double, double, double>? Modulate { get; init; }

    /// <summary>Measurements of the block's own, whose findings join the datasheet.</summary>
    internal Func<IBenchRig, IEnumerable<Finding>>? Procedure { get; init; }

    /// <summary>Whether <see cref="Procedure"/> replaces the usual measurements.</summary>
    internal bool ProcedureOnly { get; init; }
}

/// <summary>One die on the bench, for a block's own measurements.</summary>
internal interface IBenchRig
{
    /// <summary>Whether a top-level JSON key is wanted.</summary>
    bool Wants(string key);

    /// <summary>
    /// Runs the die from its start, on a stimulus at the setup's rate. Every run meets the same noise.
    /// </summary>
    BenchRecord Drive(double seconds, SampleGenerator stimulus);

    void Warn(string message);
}

/// <summary>The whole output of a run on the bench, and what its blocks found, power included.</summary>
internal sealed record BenchRecord(Chunk Output, IReadOnlyList<Finding> Findings);
