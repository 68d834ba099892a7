using System.Numerics;
using System.Runtime.CompilerServices;

namespace Nanowatt.Signals;

/// <summary>
/// Runs a <see cref="Rational"/> response on samples, by the bilinear transform of each of its poles.
/// </summary>
internal sealed class RationalFilter
{
    private readonly double direct;
    private readonly Complex[] kept;
    private readonly Complex[] taken;
    private readonly Complex[] states;
    private double previous;

    public RationalFilter(Rational response, double rate)
    {
        direct = response.Direct;
        kept = [.. response.Poles.Select(pole => ((2 * rate) + pole) / ((2 * rate) - pole))];
        taken = [.. response.Poles.Zip(response.Residues, (pole, residue) => residue / ((2 * rate) - pole))];
        states = new Complex[kept.Length];
    }

    /// <summary>Puts it in the state that this input, held for ever, would leave.</summary>
    public void Settle(double input)
    {
        previous = input;
        for (int k = 0; k < states.Length; k++)
        {
            states[k] = 2 * input * taken[k] / (1 - kept[k]);
        }
    }

    /// <summary>Filters in place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(Span<double> values)
    {
        foreach (ref double value in values)
        {
            // A trace of DC keeps the states out of the slow subnormal numbers.
            double both = value + previous + 1e-200;
            previous = value;
            value *= direct;
            for (int k = 0; k < states.Length; k++)
            {
                states[k] = (kept[k] * states[k]) + (taken[k] * both);
                value += states[k].Real;
            }
        }
    }
}
