using Nanowatt.Processes;
using Nanowatt.Signals;

namespace Nanowatt.Blocks.Converters.Pipeline.Sizing;

/// <summary>
/// A stage's amplifier: a short PMOS pair as wide as the summing node's parasitic allows, a folded cascode, and as many
/// further stages as its gain takes.
/// </summary>
internal sealed class ResidueAmplifier
{
    // Its sources and output devices run at this share of the highest gm/ID.
    private const double SourceShare = 0.5;

    // The pair is driven no further into strong inversion than this share.
    private const double LeastShare = 0.15;

    // The sources of the folded cascode add twice the pair's noise.
    private const double NoisyDevices = 3;

    // Two cascoded stages.
    private const double MostIntrinsicGains = 4;

    /// <param name="circuit">The converter.</param>
    /// <param name="stage">The first stage that it serves.</param>
    /// <param name="feedback">That stage's feedback capacitor.</param>
    /// <param name="feedbackFactor">That stage's β.</param>
    /// <param name="neededGm">The transconductance that settles it at the slow corner.</param>
    public ResidueAmplifier(PipelineCircuit circuit, int stage, double feedback, double feedbackFactor, double neededGm)
    {
        var design = circuit.Design;
        var process = circuit.Process;
        var source = Source(process);
        var typical = source.In(process.Nominal);
        Saturation = source.Saturation;
        Swing = Math.Max(process.ThermalVoltage, design.Supply - (2 * Saturation));
        var longSource = process.Nominal.Size(Polarity.P, ChannelLength.Long, 1e-4, SourceShare);
        HighestGain = MostIntrinsicGains * Physics.AmplitudeToDb(longSource.Gain);

        // The gain falls with the square of the output, to nothing at the swing, and the loop gain divides that.
        double compression = Math.Pow(design.Reference / Swing, 2) / feedbackFactor;
        Gain = design.AmplifierGain.Count > 0 ? design.AmplifierGain.At(stage) : double.PositiveInfinity;
        LeastDistortion = compression / Physics.AmplitudeFromDb(HighestGain);
        double? given = design.Distortion.Count > 0 ? design.Distortion.At(stage) : null;
        Distortion = given ?? (compression / Physics.AmplitudeFromDb(Gain));

        // Less distortion than its gain gives is paid for as the gain that would give it.
        double rated = design.RatedGain.Count > 0 ? design.RatedGain.At(stage) : Math.Min(Gain, HighestGain);
        double nominalSwing = Math.Max(process.Nominal.ThermalVoltage, design.Supply - (2 * typical.Saturation));
        double forDistortion = given is { } share and not 0
            ? Physics.AmplitudeToDb(Math.Pow(design.Reference / nominalSwing, 2) / feedbackFactor / Math.Abs(share))
            : 0;
        double paidGain = double.IsFinite(Gain) ? Math.Max(Gain, Math.Min(HighestGain, forDistortion)) : rated;

        double width = design.ParasiticRatio * feedback * typical.Width / typical.Capacitance;
        width = Math.Max(process.Rules.LeastWidth, width);
        Transistor PairOn(Process at, double tail) => new(at, Polarity.P, ChannelLength.Short, width, tail / 2);
        double ratedTail =
            design.AmplifierCurrent.Count > 0
                ? design.Scale * design.AmplifierCurrent.At(stage) / Branches(rated, typical)
                : TailFor(neededGm, tail => PairOn(circuit.Slow, tail));
        double biased = design.Bias * ratedTail;
        SupplyCurrent = biased * Branches(paidGain, typical);
        Pair = PairOn(process, biased);

        double ratedCurrent = biased * Branches(rated, typical);
        HighestEfficiency = Pair.Gm / ratedCurrent;
        Efficiency = GivenEfficiency(design, PairOn(process, ratedTail).Gm * design.Bias / ratedCurrent);

        // A given efficiency stands for a pair of whatever width it takes.
        double rating = Efficiency is null ? 1 : source.Current / source.Width * width / Pair.Current;
        double Needs(double tail) => PairOn(process, rating * tail).GateVoltage + Saturation;
        LeastSupply = Math.Max(Needs(biased), 4 * Saturation);

        // Short of headroom, the tail source leaves saturation and the pair gets what its gate voltage still passes.
        double starved = biased;
        while (starved > 1e-9 * biased && Needs(starved) > design.Supply)
        {
            starved *= 0.8;
        }

        Tail = starved;
        Gm = Efficiency is { } set ? set * ratedCurrent * starved / biased : PairOn(process, starved).Gm;
        Offset = design.AmplifierOffset ?? Pair.Mismatch;
    }

    public Transistor Pair { get; }

    /// <summary>The pair's current, which is all that can slew the load.</summary>
    public double Tail { get; }

    public double SupplyCurrent { get; }

    public double Gm { get; }

    /// <summary>The user's gm for each ampere at this bias; null if it is the process's.</summary>
    public double? Efficiency { get; }

    public double HighestEfficiency { get; }

    /// <summary>In dB.</summary>
    public double Gain { get; }

    /// <summary>In dB.</summary>
    public double HighestGain { get; }

    /// <summary>The static third-order compression of a residue as large as the reference.</summary>
    public double Distortion { get; }

    public double LeastDistortion { get; }

    public double Offset { get; }

    /// <summary>The drain voltage that each of its sources needs.</summary>
    public double Saturation { get; }

    /// <summary>The largest differential output.</summary>
    public double Swing { get; }

    /// <summary>The supply that the pair under its tail, and the folded cascode, need.</summary>
    public double LeastSupply { get; }

    /// <summary>The pair is about a fifth of its transistors' area.</summary>
    public double Area => 10 * Pair.Area;

    /// <summary>γ of the whole amplifier: its input noise is 2 · 4kT·γ/gm.</summary>
    public static double NoiseFactor(Process process)
    {
        var source = Source(process.Nominal);
        return NoisyDevices * source.WhiteNoise * source.Gm / (4 * process.Nominal.KT);
    }

    private static Transistor Source(Process process) =>
        process.Size(Polarity.P, ChannelLength.Short, 1e-4, SourceShare);

    // The supply current over the tail's: the pair and its cascode, and 0.6 for each further intrinsic gain, which
    // gives the first amplifier of Qin's 12-bit converter its bandwidth.
    private static double Branches(double gain, Transistor typical) =>
        2 + (0.6 * Math.Max(0, (gain / Physics.AmplitudeToDb(Math.Max(2, typical.Gain))) - 1));

    // gm/ID only falls as the current rises, so this climbs to the least current that gives the gm.
    private static double TailFor(double gm, Func<double, Transistor> pairOn)
    {
        var pair = pairOn(1e-15);
        double peak = pair.Process.PeakEfficiency(Polarity.P, ChannelLength.Short);
        double tail = 2 * gm / peak;
        for (int step = 0; step < 40; step++)
        {
            pair = pairOn(tail);
            tail = 2 * gm / Math.Max(LeastShare * peak, pair.Gm / pair.Current);
        }

        return tail;
    }

    // With `inversion`, gm/I follows the bias by the EKV interpolation, and without it as the process's pair does.
    private double? GivenEfficiency(PipelineParameters design, double atUnitBias)
    {
        if (design.Inversion is not { } inversion)
        {
            return design.AmplifierEfficiency * HighestEfficiency / atUnitBias;
        }

        return (design.AmplifierEfficiency ?? atUnitBias)
            * (1 + Math.Sqrt(1 + (4 * inversion)))
            / (1 + Math.Sqrt(1 + (4 * inversion * design.Bias)));
    }
}
