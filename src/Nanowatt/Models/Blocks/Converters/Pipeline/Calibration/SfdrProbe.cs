using Nanowatt.Measurements;
using Nanowatt.Measurements.Tones;

namespace Nanowatt.Blocks.Converters.Pipeline.Calibration;

/// <summary>
/// The raw codes of one tone, which are corrected anew with each set of coefficients that the calibration passed
/// through.
/// </summary>
/// <param name="parameters">The converter.</param>
/// <param name="batches">The tone's raw codes.</param>
/// <param name="cycles">Its frequency in cycles a sample, up to a half; null to find it.</param>
internal sealed class SfdrProbe(PipelineParameters parameters, RawCodes[] batches, double? cycles)
{
    /// <summary>Enough to put the highest noise bin of a 12-bit converter under -100 dB.</summary>
    public const int Samples = 16384;

    private readonly Corrector corrector = new(new Layout(parameters), parameters.Bits, []);
    private readonly double[] codes = new double[batches.Sum(raw => raw.Count)];
    private FitAnalysis? fit;

    public ToneLevels Measure(double[] coefficients)
    {
        corrector.Load(coefficients);
        for (int index = 0; index < batches.Length; index++)
        {
            corrector.Correct(batches[index]);
            corrector.WriteCodes(codes.AsSpan(index * RawCodes.Length, batches[index].Count));
        }

        if (fit is null)
        {
            var taper = new Taper(codes.Length, null);
            double[] tones = cycles is { } known
                ? [known]
                : StimulusSearch.Find(CheckedCapture.Of(new Capture(codes), []), taper, Stimulus.Sine).Tones;
            fit = new FitAnalysis(taper, tones, new AnalysisOptions().Harmonics);
        }

        return fit.Whole(codes);
    }
}
