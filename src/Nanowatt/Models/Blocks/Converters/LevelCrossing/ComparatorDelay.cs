using System.Runtime.CompilerServices;

namespace Nanowatt.Blocks.Converters.LevelCrossing;

/// <summary>
/// The delay of a continuous-time comparator, whose pair must charge one node. Near the threshold its current is gm
/// times the overdrive, so a slow input waits longer. Voltages are at the converter's input.
/// </summary>
/// <param name="Fixed">The seconds that no overdrive shortens: its mirror's and the logic's.</param>
/// <param name="Slewing">The seconds that the node takes with all of the pair's current.</param>
/// <param name="LinearRange">The overdrive that steers all of that current.</param>
/// <param name="Longest">The node's own time constant, by which it lags the slowest input.</param>
internal readonly record struct ComparatorDelay(double Fixed, double Slewing, double LinearRange, double Longest)
{
    /// <summary>The seconds to a decision, for an input that is this far past the threshold and moves on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double At(double slope, double overdrive = 0)
    {
        if (Slewing == 0)
        {
            return Fixed;
        }

        // Integration alone takes the t of overdrive·t + slope·t²/2 = Slewing·LinearRange. The node's pole shortens
        // that and slewing lengthens it; joined in quadrature, they are within 10 % of the pair's tanh law.
        double area = 2 * Slewing * LinearRange;
        double speed = (overdrive + Math.Sqrt((overdrive * overdrive) + (slope * area))) / area;
        double squared = 1 / ((speed * speed) + (1 / (Longest * Longest)));
        return Fixed + Math.Sqrt(squared + (Slewing * Slewing));
    }

    /// <summary>The delay on the steepest input that it can follow: one that moves a step in that time.</summary>
    public double AtOverload(double step)
    {
        double delay = At(0);
        for (int round = 0; round < 20 && Slewing > 0; round++)
        {
            delay = At(step / delay);
        }

        return delay;
    }
}
