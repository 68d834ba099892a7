namespace Nanowatt.Signals;

/// <summary>Physical constants, in SI units, and decibel conversions.</summary>
internal static class Physics
{
    public const double Boltzmann = 1.380649e-23;
    public const double ElectronCharge = 1.602176634e-19;

    public static double AmplitudeFromDb(double decibels) => Math.Pow(10, decibels / 20);

    public static double AmplitudeToDb(double ratio) => 20 * Math.Log10(ratio);

    public static double PowerToDb(double ratio) => 10 * Math.Log10(ratio);
}
