using System.Globalization;
using Nanowatt.Chains;
using Nanowatt.Parameters;
using Nanowatt.Results;
using Nanowatt.Signals;
using Nanowatt.Sources;

namespace Nanowatt.Blocks.Digital.Photometer;

[BlockType(
    "photometer",
    BlockRole.Detector,
    "Turns photocurrent into concentration. "
        + "The first solution is the blank, the second the standard, and the rest are samples."
)]
internal sealed record PhotometerParameters : BlockParameters
{
    [Parameter("The standard's concentration.", Unit = AssaySource.Concentration, Min = 1e-15, Max = 1)]
    public double Standard { get; init; } = 6e-6;

    [Parameter(
        "How long each solution stays in the cuvette. The first and last tenth are left out.",
        Unit = "s",
        Min = 0.1,
        Max = 1e4
    )]
    public double Dwell { get; init; } = 10;

    public override string InputUnit => "A";

    internal override SourceParameters UsualSource => new AssaySource();

    public override Block Build(BlockContext context) => new Photometer(this, context);
}

/// <summary>Averages the readings of each solution, and puts out each sample's concentration.</summary>
internal sealed class Photometer(PhotometerParameters parameters, BlockContext context) : Block
{
    private const double Changeover = 0.1;
    private const double BitsPerResult = 16;

    // The detection limit lies this many standard deviations of the blank above it.
    private const double LimitSigmas = 3;

    // Beyond this, stray light is a good part of what reaches the detector.
    private const double MostAbsorbance = 1.5;

    // A blank that reads fewer values than this shows the converter's step, and not the noise.
    private const int FewestValues = 3;

    private readonly HashSet<double> blankValues = [];
    private readonly Chunk results = new(
        context.Input.Detected("concentration", BitsPerResult) with
        {
            Unit = AssaySource.Concentration,
        }
    );
    private readonly List<(double Mean, double Spread)> solutions = [];
    private readonly List<AssaySample> samples = [];
    private (long Count, double Sum, double Squares) open;

    public override SignalInfo Output => results.Info;

    // The absorbance for each mol/L; NaN unless the standard is clearly darker than the blank.
    private double Slope =>
        solutions.Count > 1 && solutions[0].Mean - solutions[1].Mean > LimitSigmas * solutions[0].Spread
            ? Absorbance(solutions[1].Mean) / parameters.Standard
            : double.NaN;

    private double DetectionLimit =>
        double.IsFinite(Slope) && blankValues.Count == FewestValues
            ? LimitSigmas * solutions[0].Spread / solutions[0].Mean / Math.Log(10) / Slope
            : double.NaN;

    public override Chunk Process(Chunk input)
    {
        results.Begin();
        var currents = input[0];
        for (int i = 0; i < currents.Length; i++)
        {
            double through = ((input.Position + i) / input.Info.Rate / parameters.Dwell) - solutions.Count;
            for (; through >= 1 - Changeover; through--)
            {
                Close();
            }

            if (through >= Changeover)
            {
                double light = currents[i] - input.Info.Offset;
                if (solutions.Count == 0 && blankValues.Count < FewestValues)
                {
                    blankValues.Add(light);
                }

                open = (open.Count + 1, open.Sum + light, open.Squares + (light * light));
            }
        }

        if (input.IsLast)
        {
            Warn();
        }

        return results;
    }

    public override IEnumerable<Finding> Findings() => [new AssayFinding(samples, DetectionLimit)];

    private double Absorbance(double current) => Math.Log10(solutions[0].Mean / current);

    private void Close()
    {
        double mean = open.Sum / open.Count;
        double middle = context.Input.Start + ((solutions.Count + 0.5) * parameters.Dwell);
        double spread = Math.Sqrt(Math.Max(0, open.Squares - (open.Sum * mean)) / (open.Count - 1));
        solutions.Add((mean, spread));
        open = default;

        // The first two are the blank and the standard.
        if (solutions.Count <= 2)
        {
            return;
        }

        double concentration = Absorbance(mean) / Slope;
        if (double.IsFinite(concentration))
        {
            samples.Add(new AssaySample(middle, Absorbance(mean), concentration, Truth(middle)));
            results.AddEvent(middle, concentration);
        }
    }

    private IEnumerable<Annotation> Labelled() =>
        (context.Run.Reference ?? []).Where(label => label.Label == AssaySource.Label);

    private double? Truth(double time)
    {
        var solution = Labelled().FirstOrDefault(label => time >= label.Time && time < label.Time + label.Duration);
        return double.TryParse(solution.Note, CultureInfo.InvariantCulture, out double value) ? value : null;
    }

    private bool LabelsDisagree()
    {
        double? blank = Truth(context.Input.Start + (parameters.Dwell / 2));
        double? standard = Truth(context.Input.Start + (1.5 * parameters.Dwell));
        bool otherDwell = Labelled().Any(label => Math.Abs(label.Duration - parameters.Dwell) > 1e-6);
        bool otherStandard = standard is { } labelled && Math.Abs((labelled / parameters.Standard) - 1) > 1e-6;
        return otherDwell || blank > 0 || otherStandard;
    }

    private void Warn()
    {
        if (LabelsDisagree())
        {
            string standard = Quantity.Format(parameters.Standard, AssaySource.Concentration);
            context.Warn(
                $"it expects a blank and then {standard}, for {Quantity.Format(parameters.Dwell, "s")} each, "
                    + "but the solutions are labelled otherwise. Set its standard and dwell to match."
            );
        }

        if (samples.Count > 0 && blankValues.Count < FewestValues && !context.Ideal)
        {
            context.Warn(
                "the blank's noise is below the converter's step, so there is no detection limit. "
                    + "Raise timer_rate, or dim the light."
            );
        }

        int dark = samples.Count(sample => sample.Absorbance > MostAbsorbance);
        if (dark > 0)
        {
            context.Warn(
                Invariant($"{dark} sample(s) have an absorbance above {MostAbsorbance}, ")
                    + "where stray light makes them read low. Dilute them."
            );
        }

        if (solutions.Count < 3)
        {
            context.Warn("the run is too short for a blank, a standard and a sample. Lengthen it, or lower dwell.");
        }
        else if (samples.Count < solutions.Count - 2)
        {
            context.Warn(
                double.IsFinite(Slope)
                    ? "some samples let no measurable light through, and were left out. Dilute them."
                    : "the standard cannot be told from the blank, or from darkness, so there is no calibration. "
                        + "Change the standard or the light, or raise dwell."
            );
        }
    }
}
