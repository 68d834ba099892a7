namespace Nanowatt.Signals;

/// <summary>Physical constants, in SI units, and decibel conversions.</summary>
internal static class Physics
{
    public const double Boltzmann = 1.380649e-23;
    public const double ElectronCharge = 1.602176634e-19;

    /// <summary>Every circuit is modelled at this temperature, in kelvin.</summary>
    public const double Temperature = 300;

    public const double KT = Boltzmann * Temperature;
    public const double ThermalVoltage = KT / ElectronCharge;

    /// <summary>The rms noise left on a capacitor when its switch opens.</summary>
    public static double SampledNoise(double capacitance) => Math.Sqrt(KT / capacitance);

    public static double AmplitudeFromDb(double decibels) => Math.Pow(10, decibels / 20);

    public static double AmplitudeToDb(double ratio) => 20 * Math.Log10(ratio);

    public static double PowerToDb(double ratio) => 10 * Math.Log10(ratio);
}
