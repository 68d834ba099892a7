namespace Nanowatt.Blocks.Converters.Pipeline;

/// <summary>One stage as the digital side knows it.</summary>
/// <param name="Gain">The nominal residue gain: 2, 4 or 8.</param>
/// <param name="IsSplit">Whether its capacitors are split for dither, and its sub-ADC has one more bit.</param>
internal readonly record struct StageShape(int Gain, bool IsSplit)
{
    /// <summary>The capacitors that switch to the reference; the feedback capacitor is one more.</summary>
    public int Capacitors => Gain - 1;

    /// <summary>Codes run from minus this to plus this, in whole capacitors or, if split, in halves.</summary>
    public int TopCode => IsSplit ? 2 * Capacitors : Capacitors;

    /// <summary>The comparators that are built. A split stage finds the sign first, which halves them.</summary>
    public int Comparators => IsSplit ? TopCode + 1 : 2 * TopCode;
}

/// <summary>What a stage's dither does in a step of the calibration.</summary>
internal enum DitherMode
{
    Off,

    /// <summary>PN and SN hold for both conversions of a sample, so the residue does.</summary>
    HalfRate,
    FullRate,
}

/// <summary>
/// The stages and the steps that calibrate them, numbered from 1; step 0 is normal conversion. Stages go from back to
/// front, and each but the first takes two steps: the stage before it, without dither, gives residues within a quarter
/// of the reference, which reach the inner capacitors, and with dither gives larger ones, which reach the rest.
/// </summary>
internal sealed class Layout(PipelineParameters parameters)
{
    public StageShape[] Stages { get; } =
    [.. parameters.Stages.Select((bits, stage) => new StageShape(1 << (int)bits, stage < parameters.CalibratedStages))];

    /// <summary>How many stages are split.</summary>
    public int Split { get; } = Math.Min(parameters.CalibratedStages, parameters.Stages.Count);

    public int FlashLevels => 1 << parameters.FlashBits;

    public int Coefficients => FirstCoefficient(Split);

    public int Steps => Math.Max(0, (2 * Split) - 1);

    /// <summary>Where a stage's coefficients start in the list of all.</summary>
    public int FirstCoefficient(int stage) => Stages.Take(stage).Sum(shape => 2 * shape.Capacitors);

    /// <summary>The stage, from 0, that a step calibrates.</summary>
    public int StageOf(int step) => Split - ((step + 1) / 2);

    public DitherMode DitherOf(int stage, int step)
    {
        if (stage >= Split)
        {
            return DitherMode.Off;
        }

        if (step == 0)
        {
            return parameters.Dither ? DitherMode.FullRate : DitherMode.Off;
        }

        int calibrated = StageOf(step);
        if (stage >= calibrated)
        {
            return DitherMode.FullRate;
        }

        return stage == calibrated - 1 && step % 2 == 0 ? DitherMode.HalfRate : DitherMode.Off;
    }

    /// <summary>
    /// The step of each batch of the power-up calibration. A stage gets a share of the time by its capacitors.
    /// </summary>
    public IEnumerable<int> PowerUp()
    {
        long batches = (parameters.CalibrationSamples + RawCodes.Length - 1) / RawCodes.Length;
        long done = 0;
        long shares = 0;
        for (int step = 1; step <= Steps && parameters.PowersUp; step++)
        {
            shares += Stages[StageOf(step)].Capacitors * (step == Steps ? 2 : 1);
            long end = Math.Max(done + 1, batches * shares / Coefficients);
            for (; done < end; done++)
            {
                yield return step;
            }
        }
    }
}
