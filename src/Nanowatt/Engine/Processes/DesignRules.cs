namespace Nanowatt.Processes;

/// <summary>
/// What holds for a process at every corner: its sizes, supplies, matching and capacitors. All in SI units.
/// </summary>
internal sealed record DesignRules
{
    public required double Supply { get; init; }

    /// <summary>The highest supply of logic and switches.</summary>
    public required double HighestSupply { get; init; }

    /// <summary>The highest supply of any circuit, with thick-oxide devices if the process has them.</summary>
    public required double HighestAnalogSupply { get; init; }

    public required double ShortLength { get; init; }

    public required double LongLength { get; init; }

    public required double LeastWidth { get; init; }

    /// <summary>The width of the unit inverter's NMOS.</summary>
    public required double UnitWidthN { get; init; }

    public required double UnitWidthP { get; init; }

    /// <summary>The area of a unit inverter in placed and routed logic.</summary>
    public required double GateArea { get; init; }

    /// <summary>Pelgrom's A_VT of an NMOS pair, in V·m.</summary>
    public required double MatchingN { get; init; }

    public required double MatchingP { get; init; }

    /// <summary>In F/m².</summary>
    public required double CapacitorDensity { get; init; }

    /// <summary>The relative standard deviation of a 1 fF capacitor.</summary>
    public required double CapacitorMatching { get; init; }

    public required double LeastCapacitor { get; init; }

    public double LengthOf(ChannelLength channel) => channel == ChannelLength.Short ? ShortLength : LongLength;

    public double UnitWidthOf(Polarity polarity) => polarity == Polarity.N ? UnitWidthN : UnitWidthP;

    public double MatchingOf(Polarity polarity) => polarity == Polarity.N ? MatchingN : MatchingP;
}
