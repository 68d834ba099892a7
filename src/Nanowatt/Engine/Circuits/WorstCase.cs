using Nanowatt.Processes;

namespace Nanowatt.Circuits;

/// <summary>The corner that a circuit is sized for, and what is left of its bias when it lacks headroom.</summary>
internal static class WorstCase
{
    // Leakage keeps a trace of current flowing at any supply.
    private const double LeastShare = 1e-6;

    /// <summary>The slow corner at a temperature; the typical one if the process has no other.</summary>
    public static Process Slow(this Process process, double celsius) =>
        process.Technology.At(
            process.Technology.Corners.Contains("ss") ? "ss" : Technology.Typical,
            celsius,
            Flavour.Standard
        );

    /// <summary>
    /// The share of its bias that an amplifier gets. The voltage that it lacks comes off its pair's gates, whose
    /// current falls by e for each n·kT/q.
    /// </summary>
    public static double BiasShare(this Process process, double needed, double supply) =>
        Math.Clamp(Math.Exp(2 * (supply - needed) / process.PairVoltage), LeastShare, 1);
}
