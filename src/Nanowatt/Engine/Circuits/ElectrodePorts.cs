using Nanowatt.Chains;

namespace Nanowatt.Circuits;

/// <summary>The mains on the body: its frequency, and its peak voltage at a time.</summary>
internal sealed record BodyMains(double Frequency, Func<double, double> Voltage)
{
    public static Port<BodyMains> Port { get; } = new("mains");
}

/// <summary>
/// The peak and frequency of the current that tests the contact, and when an electrode truly comes loose.
/// </summary>
internal sealed record ContactTest(double Current, double Frequency, double? LooseAt)
{
    public static Port<ContactTest> Port { get; } = new("test current", "a lead-off block");
}

/// <summary>
/// The movement of the skin at a time, 1 rms, as the change in the electrodes' impedance shows it; null at rest.
/// </summary>
internal sealed record SkinMotion(Func<double, double>? At)
{
    public static Port<SkinMotion> Port { get; } = new("motion");
}
