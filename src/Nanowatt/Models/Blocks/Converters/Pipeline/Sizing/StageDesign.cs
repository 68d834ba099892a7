using Nanowatt.Signals;

namespace Nanowatt.Blocks.Converters.Pipeline.Sizing;

/// <summary>One stage's capacitors, switches and amplifier, and how it settles.</summary>
internal sealed class StageDesign
{
    /// <summary>No compensation capacitor makes an amplifier quieter than this `noise_factor`.</summary>
    public const double LeastNoiseFactor = 1.05;

    /// <summary>With fewer, a residue's error passes the next stage's redundancy.</summary>
    public const double LeastTimeConstants = 3;

    private readonly PipelineCircuit circuit;
    private readonly PipelineParameters design;
    private readonly int stage;

    // Each settling's capacitance over its feedback factor, which is gm times its time constant.
    private readonly double transferLoad;
    private readonly double holdLoad;

    public StageDesign(PipelineCircuit circuit, int stage)
    {
        this.circuit = circuit;
        this.stage = stage;
        design = circuit.Design;
        var shapes = circuit.Layout.Stages;
        Capacitance = CapacitanceOf(stage);
        Bits = Math.Max(2, design.Bits - shapes.Take(stage + 1).Sum(shape => int.Log2(shape.Gain)));
        Switch = new SwitchDesign(circuit, Capacitance, Bits + int.Log2(Shape.Gain), isInput: stage == 0);

        // A workload-balanced amplifier transfers the charge with no load, and then holds it with strong feedback.
        double own = (1 - FeedbackFactor) * UnitCapacitance;
        double next =
            stage + 1 < shapes.Length
                ? CapacitanceOf(stage + 1) + (shapes[stage + 1].Comparators * circuit.Comparator.Capacitance)
                : circuit.Comparator.FlashLoad;
        double load = design.WorkloadBalanced ? own : own + next;
        double holding = 1 / (1 + design.ParasiticRatio);
        holdLoad = design.WorkloadBalanced ? (next + ((1 - holding) * UnitCapacitance)) / holding : 0;

        // The amplifier leaves 2·γ·kT/(β·C) on the residue. Where the load is too small for the noise factor, a
        // compensation capacitor makes up the rest.
        double excess = Math.Max(LeastNoiseFactor, design.NoiseFactor) - 1;
        double quiet =
            ResidueAmplifier.NoiseFactor(circuit.Process)
            * Capacitance
            / (FeedbackFactor * Shape.Gain * Shape.Gain * excess);
        IsTooNoisy = design.AmplifierEfficiency is not null && quiet > load;
        Compensation = IsTooNoisy ? 0 : Math.Max(0, quiet - load);
        transferLoad = (load + Compensation) / FeedbackFactor;

        double slowTime = new ClockDesign(design, circuit.Slow).SettlingTime(design.SampleRate);
        int resolvedBehind = shapes.Skip(stage + 1).Sum(shape => int.Log2(shape.Gain)) + design.FlashBits;
        double timeConstants = Math.Max(LeastTimeConstants + 1, (resolvedBehind + 1) * Math.Log(2));
        double neededGm = timeConstants * Math.Max(transferLoad, holdLoad) / slowTime;
        Amplifier =
            AmplifierStage == stage
                ? new ResidueAmplifier(circuit, stage, UnitCapacitance, FeedbackFactor, neededGm)
                : circuit.Stages[AmplifierStage].Amplifier;
    }

    public StageShape Shape => circuit.Layout.Stages[stage];

    /// <summary>The bits of the output that are still to be found in its residue.</summary>
    public int Bits { get; }

    /// <summary>The sampling capacitance of each side.</summary>
    public double Capacitance { get; }

    public double Compensation { get; }

    /// <summary>Whether it needs a compensation capacitor, which an amplifier of given efficiency lacks.</summary>
    public bool IsTooNoisy { get; }

    public SwitchDesign Switch { get; }

    public ResidueAmplifier Amplifier { get; }

    /// <summary>The stage whose amplifier it uses.</summary>
    public int AmplifierStage => design.SharedAmplifiers && stage > 0 && stage % 2 == 0 ? stage - 1 : stage;

    public bool OwnsAmplifier => AmplifierStage == stage;

    /// <summary>
    /// Whether its summing node is never reset, since the amplifier serves another stage in the other phase.
    /// </summary>
    public bool Remembers =>
        design.SharedAmplifiers && !design.Csii && stage > 0 && (stage % 2 == 0 || stage + 1 < design.Stages.Count);

    /// <summary>How many times its given size the sampling capacitor must be for the mismatch and the noise.</summary>
    public double Enlargement => Capacitance / (design.Scale * design.Capacitance.At(stage));

    public double UnitCapacitance => Capacitance / Shape.Gain;

    /// <summary>Sigma of a unit capacitor, by Pelgrom's law.</summary>
    public double Mismatch
    {
        get
        {
            double sigma = design.Mismatch is { } given
                ? given * Math.Sqrt(circuit.Stages[0].UnitCapacitance / UnitCapacitance)
                : Matching / Math.Sqrt(UnitCapacitance / 1e-15);
            return Math.Min(0.1, sigma);
        }
    }

    /// <summary>Input-referred rms noise in volts.</summary>
    public double Noise =>
        GivenNoise(stage) * Math.Sqrt(circuit.Process.KT / circuit.Process.Nominal.KT)
        ?? circuit.Process.SampledNoise(Capacitance / (2 * design.NoiseFactor));

    public double Distortion => design.Distortion.Count > 0 ? design.Distortion.At(stage) : Amplifier.Distortion;

    public double FeedbackFactor => 1 / (Shape.Gain + design.ParasiticRatio);

    /// <summary>That of its slower settling.</summary>
    public double TimeConstant => Math.Max(transferLoad, holdLoad) / Amplifier.Gm;

    /// <summary>The residue still to go at which the pair has steered all of its tail, in volts.</summary>
    public double SlewKnee => Amplifier.Tail / Amplifier.Gm / FeedbackFactor;

    private double Matching => design.Matching ?? circuit.Process.Rules.CapacitorMatching;

    /// <summary>One over the amplifier's DC gain.</summary>
    public double InverseGain(double drift) => 1 / Physics.AmplitudeFromDb(Amplifier.Gain + drift);

    /// <summary>The share of a small residue that is still missing when the next stage samples it.</summary>
    public double Unsettled(double rate)
    {
        double drive = Amplifier.Gm * circuit.Clock.SettlingTime(rate);
        double transferring = Math.Exp(-drive / transferLoad);
        double holding = Math.Exp(-drive / holdLoad);
        return transferring + holding - (transferring * holding);
    }

    /// <summary>The share of a residue as large as the reference that an open switch leaks in half a clock.</summary>
    public double Leaked(double rate) => 1 - Math.Exp(-Switch.Leakage * 0.5 / rate / (Capacitance * design.Reference));

    /// <summary>The largest residue in volts: the amplifier's swing, or as far as it slews in the time.</summary>
    public double Reach(double rate) =>
        Math.Min(Amplifier.Swing, SlewKnee * circuit.Clock.SettlingTime(rate) / TimeConstant);

    /// <summary>
    /// The third-order compression by slewing. A pair whose current goes as tanh(e/k) leaves an error e with
    /// sinh(e/k) = ε·sinh(V/k) of a step V; this is the cubic term of that.
    /// </summary>
    public double Slewing(double rate)
    {
        double unsettled = Math.Min(0.999, Unsettled(rate));
        return unsettled * (1 + unsettled) / 6 * Math.Pow(design.Reference / SlewKnee / (1 - unsettled), 2);
    }

    private double? GivenNoise(int of) =>
        design.Noise.Count > 0 ? design.Reference / Math.Sqrt(2) * Physics.AmplitudeFromDb(design.Noise.At(of)) : null;

    // Matching and quiet are paid for in capacitance, and so in settling and reference charge.
    private double CapacitanceOf(int of)
    {
        double forMatching = 0;
        if (design.Mismatch is > 0 and var sigma)
        {
            double unit = Math.Pow(Matching / Math.Max(sigma, 1e-9), 2) * 1e-15;
            forMatching = unit * circuit.Layout.Stages[0].Gain / design.Capacitance[0];
        }

        double forNoise = GivenNoise(of) is { } noise
            ? 2 * design.NoiseFactor * circuit.Process.Nominal.KT / (noise * noise)
            : 0;
        return Math.Max(design.Capacitance.At(of) * Math.Max(design.Scale, forMatching), forNoise);
    }
}
