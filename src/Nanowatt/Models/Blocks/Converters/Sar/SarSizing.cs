using Nanowatt.Processes;

namespace Nanowatt.Blocks.Converters.Sar;

/// <summary>
/// The capacitors that a design needs: better matching and less sampling noise both cost capacitance.
/// </summary>
/// <param name="Unit">The unit capacitor.</param>
/// <param name="Array">One array's capacitance, as its top plate sees it.</param>
/// <param name="Hold">The capacitance that holds the sample, on each side.</param>
/// <param name="Mismatch">The unit's sigma, which by Pelgrom's law falls with the root of its area.</param>
internal readonly record struct SarSizing(double Unit, double Array, double Hold, double Mismatch)
{
    private const double Femtofarad = 1e-15;

    public static SarSizing Of(SarParameters design, Process process)
    {
        double units = CapacitorDac.NominalUnits(design);
        double matching = design.Matching ?? process.Rules.CapacitorMatching;
        double forNoise = design.SamplingNoise is > 0 and var noise
            ? design.Arrays * process.Nominal.KT / (noise * noise)
            : 0;
        double forMatching = design.Mismatch is > 0 and var sigma ? Femtofarad * Math.Pow(matching / sigma, 2) : 0;
        double unit = Math.Max(
            design.UnitCapacitance,
            Math.Max(forMatching, design.HoldCapacitance is null ? forNoise / units : 0)
        );
        return new(
            unit,
            unit * units,
            design.HoldCapacitance is { } hold ? Math.Max(hold, forNoise) : unit * units,
            design.Mismatch ?? (matching / Math.Sqrt(unit / Femtofarad))
        );
    }
}
