using Nanowatt.Circuits;
using Nanowatt.Signals;

namespace Nanowatt.Blocks.Converters.Pipeline.Analog;

/// <summary>What the parameters make of one stage, before any die is drawn.</summary>
internal sealed class StageDesign(PipelineParameters design, Layout layout, int stage)
{
    public StageShape Shape => layout.Stages[stage];

    /// <summary>The stage whose amplifier it uses.</summary>
    public int Amplifier => design.SharedAmplifiers && stage > 0 && stage % 2 == 0 ? stage - 1 : stage;

    /// <summary>
    /// Whether its summing node is never reset, since the amplifier serves another stage in the other phase.
    /// </summary>
    public bool Remembers =>
        design.SharedAmplifiers && !design.Csii && stage > 0 && (stage % 2 == 0 || stage + 1 < layout.Stages.Length);

    public double Current => design.Bias * ByStage(design.AmplifierCurrent, Amplifier);

    /// <summary>
    /// The current with the boosting stages that its gain needs. Infinite gain is for experiments, and costs nothing.
    /// </summary>
    public double SupplyCurrent =>
        design.AmplifierGain.Count == 0 || design.RatedGain.Count == 0
            ? Current
            : Current
                * WeakInversion.CurrentForGain(ByStage(design.AmplifierGain, Amplifier))
                / WeakInversion.CurrentForGain(ByStage(design.RatedGain, Amplifier));

    /// <summary>How many times its given size the sampling capacitor must be for the mismatch and the noise.</summary>
    public double Enlargement => Capacitance(stage) / ByStage(design.Capacitance, stage);

    public double UnitCapacitance => Capacitance(stage) / Shape.Gain;

    /// <summary>Sigma of a unit capacitor, by Pelgrom's law.</summary>
    public double Mismatch
    {
        get
        {
            double firstUnit = Capacitance(0) / layout.Stages[0].Gain;
            double sigma = design.Mismatch is { } given
                ? given * Math.Sqrt(firstUnit / UnitCapacitance)
                : design.Matching / Math.Sqrt(UnitCapacitance / 1e-15);
            return Math.Min(0.1, sigma);
        }
    }

    /// <summary>Input-referred rms noise in volts.</summary>
    public double Noise => GivenNoise(stage) ?? Physics.SampledNoise(Capacitance(stage) / (2 * design.NoiseFactor));

    public double Distortion => design.Distortion.Count > 0 ? ByStage(design.Distortion, stage) : 0;

    public double FeedbackFactor => 1 / (Shape.Gain + design.ParasiticRatio);

    /// <summary>One over the amplifier's DC gain.</summary>
    public double InverseGain(double drift) =>
        design.AmplifierGain.Count > 0
            ? 1 / Physics.AmplitudeFromDb(ByStage(design.AmplifierGain, Amplifier) + drift)
            : 0;

    /// <summary>
    /// The share of the residue that is still missing when the next stage samples it: one pole, at β·gm over the load.
    /// </summary>
    public double Unsettled(double rate)
    {
        double drive = Transconductance * SettlingTime(rate);
        double own = (1 - FeedbackFactor) * UnitCapacitance;
        double load =
            stage + 1 < layout.Stages.Length
                ? Capacitance(stage + 1) + (layout.Stages[stage + 1].Comparators * design.ComparatorCapacitance)
                : FlashComparators(design) * design.ComparatorCapacitance;
        if (!design.WorkloadBalanced)
        {
            return Math.Exp(-FeedbackFactor * drive / (load + own));
        }

        // The weak feedback of the charge transfer meets no load, and the load meets the strong feedback of a holding
        // amplifier.
        double holding = 1 / (1 + design.ParasiticRatio);
        double transferred = 1 - Math.Exp(-FeedbackFactor * drive / own);
        double driven = 1 - Math.Exp(-holding * drive / (load + ((1 - holding) * UnitCapacitance)));
        return 1 - (transferred * driven);
    }

    /// <summary>
    /// The share by which the reference is still low after it gave the charge of one unit capacitor at one reference.
    /// </summary>
    public double ReferenceDroop(double rate)
    {
        double node = design.ReferenceCapacitance + Capacitance(stage);
        return UnitCapacitance / node * Math.Exp(-SettlingTime(rate) / (design.ReferenceResistance * node));
    }

    public static int FlashComparators(PipelineParameters design) =>
        design.FlashBits <= PipelineParameters.MostComparatorBits ? (1 << design.FlashBits) - 1 : 0;

    private static double ByStage(IReadOnlyList<double> values, int stage) => values[Math.Min(stage, values.Count - 1)];

    // gm/I by the EKV interpolation between weak and strong inversion.
    private double Transconductance =>
        design.AmplifierEfficiency
        * Current
        * (1 + Math.Sqrt(1 + (4 * design.Inversion)))
        / (1 + Math.Sqrt(1 + (4 * design.Inversion * design.Bias)));

    private double SettlingTime(double rate) => (0.5 / rate) - design.DeadTime;

    private double? GivenNoise(int of) =>
        design.Noise.Count > 0
            ? design.Reference / Math.Sqrt(2) * Physics.AmplitudeFromDb(ByStage(design.Noise, of))
            : null;

    // Matching and quiet are paid for in capacitance, and so in settling and reference charge.
    private double Capacitance(int of)
    {
        double forMatching = 0;
        if (design.Mismatch is > 0 and var sigma)
        {
            double unit = Math.Pow(design.Matching / Math.Max(sigma, 1e-9), 2) * 1e-15;
            forMatching = unit * layout.Stages[0].Gain / design.Capacitance[0];
        }

        double forNoise = GivenNoise(of) is { } noise ? 2 * design.NoiseFactor * Physics.KT / (noise * noise) : 0;
        return Math.Max(ByStage(design.Capacitance, of) * Math.Max(1, forMatching), forNoise);
    }
}
