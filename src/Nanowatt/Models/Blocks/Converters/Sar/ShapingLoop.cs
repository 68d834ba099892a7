using System.Numerics;
using Nanowatt.Chains;

namespace Nanowatt.Blocks.Converters.Sar;

/// <summary>
/// The sized circuit that carries the residue from one conversion to the next, at one corner. Voltages are
/// differential, and referred to the input. Capacitances are those of one side.
/// </summary>
internal abstract class ShapingLoop
{
    /// <summary>The clocks that it adds to a conversion.</summary>
    public abstract int Phases { get; }

    /// <summary>The comparator's noise at the input, over that of the same latches in a plain SAR.</summary>
    public abstract double NoiseGain { get; }

    /// <summary>All its capacitors.</summary>
    public abstract double Capacitance { get; }

    /// <summary>The most that one of its switches charges.</summary>
    public abstract double SwitchLoad { get; }

    /// <summary>Its switches, of both sides.</summary>
    public abstract int Switches { get; }

    /// <summary>The joules that its amplifier takes in a conversion.</summary>
    public virtual double AmplifierEnergy => 0;

    /// <summary>The noise transfer function, for a delay z⁻¹.</summary>
    public abstract Complex Ntf(Complex delay);

    /// <summary>Its own noise at the output, as the variance of white noise of the same density.</summary>
    public abstract double Noise(Complex delay);

    /// <summary>Holds it to the process, and reports its sizes.</summary>
    public abstract void Report(BlockContext context);
}
