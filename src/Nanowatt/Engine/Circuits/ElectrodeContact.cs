namespace Nanowatt.Circuits;

/// <summary>What the electrodes tell the blocks below them. Each member is null or 0 in a chain without electrodes.</summary>
internal sealed class ElectrodeContact
{
    public double? MainsFrequency { get; set; }

    /// <summary>The peak of the mains voltage on the body at a time.</summary>
    public Func<double, double>? BodyVoltage { get; set; }

    /// <summary>The peak and the frequency of the current that tests the contact.</summary>
    public (double Current, double Frequency) Test { get; set; }

    /// <summary>When an electrode truly comes loose.</summary>
    public double? LooseAt { get; set; }

    /// <summary>The movement of the skin at a time, 1 rms, as the change in the electrodes' impedance shows it.</summary>
    public Func<double, double>? Motion { get; set; }
}
