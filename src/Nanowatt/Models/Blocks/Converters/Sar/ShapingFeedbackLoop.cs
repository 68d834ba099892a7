using System.Numerics;
using Nanowatt.Chains;
using Nanowatt.Circuits;
using Nanowatt.Processes;
using Nanowatt.Signals;

namespace Nanowatt.Blocks.Converters.Sar;

/// <summary>
/// A dynamic amplifier stores the residue on a capacitor for each tap, and these join the array one and two
/// conversions later: NTF = 1 - k₁·z⁻¹ + k₂·z⁻², where a tap is the gain times its capacitor's share of the whole.
/// The amplifier is a cascoded pair that discharges the capacitors until their common mode has fallen by a set voltage,
/// so its gain is that fall times gm/ID.
/// </summary>
internal sealed class ShapingFeedbackLoop : ShapingLoop
{
    // Moderate inversion, as a share of the highest gm/ID.
    private const double Inversion = 0.8;
    private const int ChopperSwitches = 4;

    private readonly NoiseShapingParameters parameters;
    private readonly Process process;
    private readonly double array;
    private readonly double load;
    private readonly double fall;
    private readonly Transistor pair;

    public ShapingFeedbackLoop(NoiseShapingParameters parameters, Process process, double array)
    {
        this.parameters = parameters;
        this.process = process;
        this.array = array;

        // Two zeros leave the least noise at 1/√3 of the band's edge.
        Taps = parameters.Order == 2 ? (2 * Math.Cos(Math.PI / parameters.Oversampling / Math.Sqrt(3)), 1) : (1, 0);
        Attenuation = 1 - ((Taps.First + Taps.Second) / parameters.ResidueGain);
        load = array * ((1 / Attenuation) - 1);

        // It has half a clock, and gm·t/C is the gain.
        var nominal = process.Nominal;
        double time = 0.5 / (parameters.Clock * ShapingDesign.Clocks(parameters, Phases));
        double efficiency = Inversion * nominal.PeakEfficiency(Polarity.N, ChannelLength.Short);
        double current = parameters.ResidueGain * load / time / efficiency;
        var sized = nominal.Size(Polarity.N, ChannelLength.Short, current, Inversion);
        fall = parameters.ResidueGain * current / sized.Gm;
        pair = sized.In(process);

        // Without the headroom, the fall ends early.
        double reached = Math.Clamp((parameters.Supply - Stack) / fall, 0.01, 1);
        RelativeGain = reached * pair.Gm / sized.Gm;
    }

    /// <summary>k₁ and k₂ at the nominal gain.</summary>
    public (double First, double Second) Taps { get; }

    /// <summary>What the taps' capacitors leave of the sample, and of the array's steps.</summary>
    public double Attenuation { get; }

    /// <summary>The gain at this corner over the nominal one.</summary>
    public double RelativeGain { get; }

    /// <summary>The gain's sigma from die to die: the threshold of a unit device ends the fall.</summary>
    public double GainSpread =>
        process.Rules.MatchingN / Math.Sqrt(2 * process.Rules.UnitWidthN * process.Rules.ShortLength) / fall;

    /// <summary>The voltage V in the pair's V·tanh(residue/V).</summary>
    public double LinearRange => 2 * pair.Current / pair.Gm / Attenuation;

    /// <summary>Rms: the pair's white noise, averaged over the time in which it integrates.</summary>
    public double AmplifierNoise =>
        Math.Sqrt(pair.WhiteNoise * pair.Gm / (RelativeGain * parameters.ResidueGain * load)) / Attenuation;

    /// <summary>Rms: the kT/C charge of the taps' capacitors, on the array.</summary>
    public double TapNoise => Math.Sqrt(2 * process.KT * load) / array;

    // One to amplify, and one to share.
    public override int Phases => 2;

    public override double NoiseGain => 1 / Attenuation;

    // The second tap has two capacitors, which take turns.
    public override double Capacitance => load + (parameters.Order == 2 ? Smallest : 0);

    public override double SwitchLoad => load;

    // Each capacitor is reset, charged and shared.
    public override int Switches => (2 * 3 * ((2 * parameters.Order) - 1)) + ChopperSwitches;

    public override double AmplifierEnergy => 2 * load * Math.Min(fall, parameters.Supply) * parameters.Supply;

    // The pair and its cascode; the tail is a switch.
    private double Stack => 2 * pair.Saturation;

    private double Smallest => parameters.Order == 2 ? load * Math.Min(Taps.First, 1) / (Taps.First + 1) : load;

    public override Complex Ntf(Complex delay) => 1 - (RelativeGain * delay * (Taps.First - (Taps.Second * delay)));

    // The amplifier's noise takes the residue's way, so it is not shaped.
    public override double Noise(Complex delay) =>
        Math.Pow(AmplifierNoise * (1 - Ntf(delay)).Magnitude, 2) + (TapNoise * TapNoise);

    public override void Report(BlockContext context)
    {
        context.CheckHeadroom("the residue amplifier", fall + Stack, parameters.Supply);
        context.AtMost("residue_gain", parameters.ResidueGain, pair.Gain * pair.Gain / 4, "");
        if (Smallest < process.Rules.LeastCapacitor)
        {
            context.Violation(
                "residue_gain",
                $"a tap's capacitor of {Quantity.Format(Smallest, "F")} is under the least of {process.Name}. "
                    + "Lower `residue_gain`, or raise `unit_capacitance`."
            );
        }

        if (pair.Capacitance > array / 2)
        {
            context.Violation(
                "loading",
                $"the residue amplifier's input of {Quantity.Format(pair.Capacitance, "F")} is over half of the "
                    + $"{Quantity.Format(array, "F")} that drive it. Lower the rate, or take a passive loop."
            );
        }

        context.Area(4 * pair.Area);
        context.Sizing("taps_f", load);
        context.Sizing("residue_gain", RelativeGain * parameters.ResidueGain);
        context.Sizing("amplifier_current_a", 2 * pair.Current);
        context.Sizing("amplifier_width_m", pair.Width);
        context.Sizing("amplifier_noise_v", AmplifierNoise);
    }
}
