using System.Runtime.CompilerServices;

namespace Nanowatt.Blocks.Converters.TwoBitSar;

/// <summary>
/// Four delay lines race: two driven by plus and minus the residue, and two by plus and minus the auxiliary level. In
/// weak inversion a line's delay falls exponentially with its drive, so the order of arrival is the order of the
/// drives, offset and noise included.
/// </summary>
internal static class TimeDomainComparator
{
    public const int Lines = 4;

    /// <summary>
    /// One phase detector gives the residue's sign, P1, and the other whether its lines beat the auxiliary level's, P2.
    /// The high bit is P1, and the low bit is P1 XNOR P2 (table 5.6).
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Decide(double plus, double minus, double auxiliaryPlus, double auxiliaryMinus)
    {
        int sign = plus >= minus ? 1 : 0;
        int beyond = double.MaxNative(plus, minus) >= double.MaxNative(auxiliaryPlus, auxiliaryMinus) ? 1 : 0;
        return (2 * sign) + (1 ^ sign ^ beyond);
    }

    /// <summary>
    /// The time until both detectors have decided, as a share of the delay at no input. The faster of the residue's
    /// lines ends it.
    /// </summary>
    /// <param name="drive">The difference of their drives, in units of 2·n·kT/q.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Delay(double drive)
    {
        // exp(-x) as 1/(1 + x/8 + x²/128)^8, which is within 1 % down to a twentieth.
        double x = Math.Abs(drive) * (1.0 / 16);
        double root = 1 + x + (x * x / 2);
        root *= root;
        root *= root;
        return 1 / (root * root);
    }
}
