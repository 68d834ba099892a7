using Nanowatt.Chains;

namespace Nanowatt.Circuits;

/// <summary>
/// The noise that a circuit has above half the rate at which it is simulated. A sampler or a comparator sees it all the
/// same, so a block adds it to its output as white noise.
/// </summary>
internal static class FoldedNoise
{
    /// <summary>
    /// The rms above half the rate of white noise, in V²/Hz, behind one pole. None on the bench, whose analyser filters
    /// before it samples.
    /// </summary>
    public static double Rms(BlockContext context, double density, double corner, double rate) =>
        context.Run.Recording is null ? 0 : Math.Sqrt(density * corner * Math.Atan(2 * corner / rate));
}
