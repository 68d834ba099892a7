using System.Runtime.CompilerServices;
using Nanowatt.Chains;
using Nanowatt.Circuits;
using Nanowatt.Signals;

namespace Nanowatt.Blocks.Converters.LevelCrossing;

/// <summary>
/// The two continuous-time comparators, referred to the input. One waits for the next level in the present direction,
/// the other for the input to come back through the last. Noise moves each threshold anew after every event.
/// </summary>
internal sealed class WindowComparators
{
    private readonly NoiseStream noise;
    private readonly double[] offsets;
    private readonly double[] draws = new double[256];
    private readonly double sigma;
    private readonly double hysteresis;
    private long drawn;

    public WindowComparators(LevelCrossingParameters parameters, BlockContext context)
    {
        noise = context.Random.Fork("noise");
        offsets = context.Random.Fork("offset").Normals(3, parameters.ComparatorOffset / parameters.Coupling);
        OnwardDelay = parameters.DecisionCharge / parameters.ComparatorCurrent;
        BackDelay = parameters.DecisionCharge / parameters.SecondCurrent;
        ;

        // A pair's 4nkT/gm, over the noise bandwidth of a pole whose time constant is the delay: the current cancels.
        double thermal = context.Ideal
            ? 0
            : WeakInversion.SlopeFactor * Physics.KT * WeakInversion.PairVoltage / parameters.DecisionCharge;
        sigma = Math.Sqrt(thermal + (parameters.ComparatorNoise * parameters.ComparatorNoise)) / parameters.Coupling;

        // A trace of hysteresis keeps rounding from reversing an ideal converter.
        hysteresis = Math.Max(parameters.Hysteresis, 1e-7) * parameters.Step;
    }

    /// <summary>Seconds from a consecutive crossing to its event.</summary>
    public double OnwardDelay { get; }

    /// <summary>Seconds from a repeated crossing to its event.</summary>
    public double BackDelay { get; }

    /// <summary>The thresholds until the next event, from the middle of the window.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (double Lower, double Upper) Next(int direction, double reach)
    {
        int index = (int)(drawn % draws.Length);
        if (index == 0)
        {
            Array.Clear(draws);
            noise.AddNormal(drawn, sigma, draws);
        }

        drawn += 2;
        double onward = (direction * reach) + offsets[1 + direction] + draws[index];
        double back = (-direction * hysteresis) + offsets[1] + draws[index + 1];
        return direction > 0 ? (back, onward) : (onward, back);
    }
}
