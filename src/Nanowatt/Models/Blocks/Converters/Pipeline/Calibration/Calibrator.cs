namespace Nanowatt.Blocks.Converters.Pipeline.Calibration;

/// <summary>The coefficients after some conversions of the power-up calibration, or of the tracking after it.</summary>
internal sealed record Checkpoint(long Samples, double[] Coefficients);

/// <summary>
/// The digital side: corrects raw codes and learns from them. It is the same for a simulated die and for a capture.
/// </summary>
internal sealed class Calibrator
{
    private const int Checkpoints = 80;
    private const int LeastPairs = 16;

    private readonly PipelineParameters parameters;
    private readonly Layout layout;
    private readonly StageEstimator[] estimators;

    public Calibrator(PipelineParameters parameters, Layout layout)
    {
        this.parameters = parameters;
        this.layout = layout;
        Corrector = new Corrector(layout, parameters.Bits, parameters.Calibrates ? parameters.Coefficients : []);
        estimators =
        [
            .. Enumerable
                .Range(0, layout.Split)
                .Select(stage => new StageEstimator(stage, layout.Stages[stage], Corrector)),
        ];
    }

    public Corrector Corrector { get; }

    /// <summary>Whether to keep the coefficients over time.</summary>
    public bool KeepsHistory { get; init; }

    public History Foreground { get; } = new();

    public History Background { get; } = new();

    /// <summary>Learns from a batch of held pairs.</summary>
    public void Calibrate(RawCodes raw)
    {
        int stage = layout.StageOf(raw.Step);
        Foreground.Count(raw.Count, KeepsHistory ? Corrector : null);
        Corrector.Correct(raw, stage + 1);
        if (parameters.Estimator == Estimator.LeastSquares)
        {
            estimators[stage].FitLeastSquares(raw);
        }
        else
        {
            estimators[stage].Filter(raw, parameters.Step, parameters.PnCompensation);
        }
    }

    /// <summary>Corrects a batch of normal conversions, and in background mode learns from it for the next.</summary>
    public void Convert(RawCodes raw)
    {
        Corrector.Correct(raw);
        if (parameters.Tracks && raw.Step == 0)
        {
            Background.Count(raw.Count, KeepsHistory ? Corrector : null);
            foreach (var estimator in estimators)
            {
                estimator.Track(raw, parameters.BackgroundStep);
            }
        }
    }

    /// <summary>Whether an estimate has run into its limit, which no working stage gives.</summary>
    public bool Diverged => Corrector.Coefficients.Any(value => Math.Abs(value) >= PipelineParameters.CoefficientLimit);

    /// <summary>Names the capacitors that the power-up calibration hardly reached; null if there are none.</summary>
    public string? Starvation()
    {
        List<string> starved = [];
        for (int stage = 0; stage < estimators.Length; stage++)
        {
            string capacitors = string.Join(", ", estimators[stage].Starved(LeastPairs));
            if (capacitors != "")
            {
                starved.Add($"stage {stage + 1}: {capacitors}");
            }
        }

        if (Foreground.Samples == 0 || starved.Count == 0)
        {
            return null;
        }

        return $"the calibration hardly reached some capacitors ({string.Join("; ", starved)}). "
            + "Calibrate for longer, on an input that sweeps the whole range.";
    }

    /// <summary>
    /// Evenly spaced checkpoints of a phase of any length: when they grow too many, every other one goes.
    /// </summary>
    internal sealed class History
    {
        private List<Checkpoint> kept = [];
        private long spacing = 1;
        private long batches;

        public long Samples { get; private set; }

        /// <summary>The checkpoints so far, each taken before its batch.</summary>
        public IReadOnlyList<Checkpoint> Kept => kept;

        public void Count(int samples, Corrector? corrector)
        {
            if (corrector is not null && batches % spacing == 0)
            {
                kept.Add(new Checkpoint(Samples, corrector.Coefficients));
                if (kept.Count > 2 * Checkpoints)
                {
                    kept = [.. kept.Where((_, index) => index % 2 == 0)];
                    spacing *= 2;
                }
            }

            batches++;
            Samples += samples;
        }
    }
}
