using Nanowatt.Signals;

namespace Nanowatt.Blocks.Converters.Sar;

/// <summary>
/// The capacitors that a design needs: better matching and less sampling noise both cost capacitance.
/// </summary>
/// <param name="Unit">The unit capacitor.</param>
/// <param name="Array">One array's capacitance, as its top plate sees it.</param>
/// <param name="Hold">The capacitance that holds the sample, on each side.</param>
internal readonly record struct SarSizing(double Unit, double Array, double Hold)
{
    private const double Femtofarad = 1e-15;

    public static SarSizing Of(SarParameters design)
    {
        double units = CapacitorDac.NominalUnits(design);
        double forNoise = design.SamplingNoise is > 0 and var noise ? design.Arrays * Physics.KT / (noise * noise) : 0;
        double forMatching = design.Mismatch is > 0 and var sigma
            ? Femtofarad * Math.Pow(design.Matching / sigma, 2)
            : 0;
        double unit = Math.Max(
            design.UnitCapacitance,
            Math.Max(forMatching, design.HoldCapacitance is null ? forNoise / units : 0)
        );
        return new(unit, unit * units, design.HoldCapacitance is { } hold ? Math.Max(hold, forNoise) : unit * units);
    }

    /// <summary>Pelgrom's law: sigma falls with the root of the area.</summary>
    public double Mismatch(SarParameters parameters) =>
        parameters.Mismatch ?? (parameters.Matching / Math.Sqrt(Unit / Femtofarad));

    public double SamplingNoise(SarParameters parameters) =>
        parameters.SamplingNoise ?? Physics.SampledNoise(Hold / parameters.Arrays);
}
