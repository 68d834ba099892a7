namespace Nanowatt.Processes;

/// <summary>
/// The temperatures, in °C, between which a design should work at every corner: the industrial range.
/// </summary>
internal static class Pvt
{
    public const double Coldest = -40;
    public const double Hottest = 85;
}
