namespace Nanowatt.Processes.Generic;

/// <summary>A bulk CMOS process of which only the feature size is known. The laws are in docs/processes.md.</summary>
internal sealed class GenericNode : Technology
{
    public const int Smallest = 28;
    public const int Largest = 600;

    private const double Nanometre = 1e-9;

    public GenericNode(int nanometres)
    {
        Name = Invariant($"{nanometres}nm");
        Nanometres = nanometres;
        double length = nanometres * Nanometre;

        // The field stays constant down to 1.2 V. Below that the threshold cannot follow, and the supply barely falls.
        double supply = Math.Clamp(nanometres / 100.0, 1.2 * Math.Pow(Math.Min(1, nanometres / 65.0), 0.2), 5);
        double thickOxideSupply = nanometres < 55 ? 2.5 : 3.3;
        Rules = new DesignRules
        {
            Supply = supply,
            HighestSupply = 1.1 * supply,
            HighestAnalogSupply = 1.1 * Math.Max(supply, thickOxideSupply),
            ShortLength = length,
            LongLength = 5 * length,
            LeastWidth = 1.5 * length,
            UnitWidthN = 2.5 * length,
            UnitWidthP = 5 * length,
            GateArea = 220 * length * length,

            // 1.2 mV·µm for each nanometre of oxide.
            MatchingN = 1.2 * Oxide,
            MatchingP = 1.2 * Oxide,
            CapacitorDensity = 1e-3 * Math.Sqrt(180.0 / nanometres),
            CapacitorMatching = 0.01 * Math.Pow(nanometres / 65.0, 0.25),
            LeastCapacitor = 0.5e-15 * nanometres / 65,
        };
    }

    public int Nanometres { get; }

    /// <summary>The gate oxide's electrical thickness.</summary>
    public double Oxide => (1.2 + (Nanometres / 60.0)) * Nanometre;

    public override string Name { get; }

    public override bool IsEstimate => true;

    public override DesignRules Rules { get; }

    public override IReadOnlyList<string> Corners => [Typical, "ss", "ff", "sf", "fs"];

    public override IReadOnlyList<Flavour> Flavours => [Flavour.High, Flavour.Standard, Flavour.Low];

    public override Devices DevicesAt(string corner, double kelvin, Flavour flavour) =>
        new GenericDevices(
            Rules,
            new EkvModel(this, Polarity.N, corner[0], kelvin, flavour),
            new EkvModel(this, Polarity.P, corner[1], kelvin, flavour)
        );
}
