using System.Numerics;

namespace Nanowatt.Blocks.Converters.Sar;

/// <summary>
/// The noise in the band from a linear model, in which every error is white before it is shaped. It sizes what
/// surrounds the converter; the simulation does not add it.
/// </summary>
internal static class ShapingBudget
{
    private const int Points = 32;

    /// <summary>Rms, up to half the output rate, for the mean die.</summary>
    public static double Noise(ShapingDesign design)
    {
        var given = design.Parameters;
        double step = Math.ScaleB(given.Span, -given.QuantiserBits);
        double decided = (step * step / 12) + Math.Pow(design.ComparatorNoise, 2);
        double spread = design.Loop is ShapingFeedbackLoop feedback ? feedback.GainSpread : 0;

        // A unit of each array together move the residue by half a step. The pointer's place on the ring of elements
        // leaves the error of a random walk that returns to its start.
        double all = Math.ScaleB(Math.Pow(design.Sar.Capacitors.Mismatch * step / 2, 2) / 2, given.QuantiserBits);
        double lower = Math.ScaleB(all, -given.AveragedBits);
        double shaped = (given.AveragedBits > 1 ? (all - lower) / 3 : 0) + (given.ErrorShaping ? lower : 0);

        double sum = 0;
        for (int i = 0; i < Points; i++)
        {
            var delay = Complex.FromPolarCoordinates(1, -Math.PI * (i + 0.5) / Points / given.Oversampling);
            sum += decided * (Math.Pow(design.Loop.Ntf(delay).Magnitude, 2) + (spread * spread));
            sum += shaped * Math.Pow((1 - delay).Magnitude, 2);
            sum += Math.Pow(design.Sar.SamplingNoise, 2) + design.Loop.Noise(delay);
        }

        // Mismatch that is not shaped distorts, and oversampling does not thin that out.
        return Math.Sqrt((sum / Points / given.Oversampling) + (given.ErrorShaping ? 0 : lower));
    }
}
