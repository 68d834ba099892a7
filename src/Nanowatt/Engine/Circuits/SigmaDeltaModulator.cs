using System.Runtime.CompilerServices;

namespace Nanowatt.Circuits;

/// <summary>
/// A one-bit modulator of order 1 to 3: a cascade of delaying integrators, with the output fed back to each. Signals
/// are in units of the reference. It is a mutable struct: hold it in a field that is not readonly.
/// </summary>
internal struct SigmaDeltaModulator
{
    /// <summary>
    /// The share of the reference that counts as full scale. Beyond it the integrators' swing, and the noise, grow
    /// fast.
    /// </summary>
    public const double Depth = 0.7;

    // A last integrator that gets this far has run away, and all are reset.
    private const double Runaway = 30;

    private readonly int order;
    private readonly double a1;
    private readonly double a2;
    private readonly double a3;
    private double x1;
    private double x2;
    private double x3;

    /// <param name="order">The number of integrators.</param>
    public SigmaDeltaModulator(int order)
    {
        this.order = order;

        // Orders 1 and 2 shape noise by (1 - 1/z)^order. That is unstable at order 3, which has Butterworth poles for a
        // peak noise gain of 1.5.
        (a1, a2, a3) = order switch
        {
            1 => (1, 0, 0),
            2 => (1, 2, 0),
            _ => (0.044, 0.2881, 0.7997),
        };
    }

    // The last integrator: what the comparator sees.
    private readonly double Last
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get =>
            order switch
            {
                2 => x2,
                1 => x1,
                _ => x3,
            };
    }

    /// <summary>One clock: the output, +1 or -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Step(double input)
    {
        double bit = Math.CopySign(1, Last);
        if (Math.Abs(Last) > Runaway)
        {
            x1 = x2 = x3 = 0;
        }

        x3 = order == 3 ? x3 + x2 - (a3 * bit) : 0;
        x2 = order >= 2 ? x2 + x1 - (a2 * bit) : 0;
        x1 = x1 + (a1 * input) - (a1 * bit);
        return bit;
    }
}
