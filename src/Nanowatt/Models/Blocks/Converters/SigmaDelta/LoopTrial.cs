namespace Nanowatt.Blocks.Converters.SigmaDelta;

/// <summary>What the ideal loop does at full scale, in units of the reference. The circuit is scaled to it.</summary>
/// <param name="Peaks">Each integrator's largest output.</param>
/// <param name="LargestStep">The largest difference between the input and the DAC.</param>
/// <param name="IsStable">Whether it never ran away.</param>
internal sealed record LoopTrial(double[] Peaks, double LargestStep, bool IsStable)
{
    /// <summary>Runs a slow cycle, which dwells on the extremes, and a tone at a tenth of the output rate.</summary>
    public static LoopTrial Of(SigmaDeltaParameters design, LoopFilter loop)
    {
        var modulator = new Modulator(loop, design.Elements) { Conversion = design.Conversion };
        int slow = Math.Max(8192, design.Incremental ? 16 * design.Oversampling : 0);
        double[] peaks = new double[loop.Order];
        double step = 0;
        double depth = design.FullScale;
        for (int n = 0; n < slow + 4096; n++)
        {
            double cycles = n < slow ? (double)n / slow : (n - slow) / (10.0 * design.Oversampling);
            double input = depth * Math.Sin(Math.Tau * cycles);
            double output = 0;
            modulator.Run(new ReadOnlySpan<double>(in input), new Span<double>(ref output));
            step = Math.Max(step, Math.Abs(input - output));
            for (int i = 0; i < peaks.Length; i++)
            {
                peaks[i] = Math.Max(peaks[i], Math.Abs(modulator.States[i]));
            }
        }

        return new LoopTrial(peaks, design.Elements == 1 ? 1 + depth : step, modulator.Resets == 0);
    }
}
