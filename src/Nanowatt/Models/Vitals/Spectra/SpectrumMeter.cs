using Nanowatt.Chains;
using Nanowatt.Results;
using Nanowatt.Signals;

namespace Nanowatt.Vitals.Spectra;

/// <summary>
/// Passes its input on, and at the end makes a finding of its spectrum, or of null if the signal was too short.
/// </summary>
internal sealed class SpectrumMeter(BlockContext context, double resolution, Func<MeanSpectrum?, Finding> conclude)
    : Block
{
    private readonly RunningSpectrum spectrum = new(context.Input, resolution);

    public override SignalInfo Output => context.Input;

    public override Chunk Process(Chunk input)
    {
        spectrum.Add(input);
        if (input.IsLast && spectrum.Estimate is null)
        {
            context.Warn(
                $"it got under {Quantity.Format(spectrum.SegmentTime, "s")} of signal, too little for a "
                    + "spectrum. Run for longer."
            );
        }

        return input;
    }

    public override IEnumerable<Finding> Findings() => [conclude(spectrum.Estimate)];
}
