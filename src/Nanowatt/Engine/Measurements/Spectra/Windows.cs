namespace Nanowatt.Measurements.Spectra;

/// <summary>The cosine-sum windows.</summary>
internal static class Windows
{
    /// <summary>
    /// The bins from a tone to the first zero of the window's spectrum; 0 for no window, which presumes a coherent
    /// tone.
    /// </summary>
    public static int MainLobe(this Window window) => window == Window.Rectangular ? 0 : Terms(window).Length;

    /// <summary>The window's values, periodic in <paramref name="length"/>.</summary>
    public static double[] Values(this Window window, int length) => CosineSum(Terms(window), length, length / 2.0);

    /// <summary>The sum of terms[m] · cos(2π · m · (n - centre) / length).</summary>
    public static double[] CosineSum(ReadOnlySpan<double> terms, int length, double centre)
    {
        double[] values = new double[length];
        for (int m = 0; m < terms.Length; m++)
        {
            new Sinusoid((double)m / length, centre).Add(terms[m], values);
        }

        return values;
    }

    private static double[] Terms(Window window) =>
        window switch
        {
            Window.Hann => [0.5, 0.5],
            Window.Hamming => [0.54, 0.46],
            Window.Blackman => [0.42, 0.5, 0.08],
            Window.BlackmanHarris => [0.35875, 0.48829, 0.14128, 0.01168],
            Window.BlackmanHarris7 =>
            [
                0.27105140069342,
                0.43329793923448,
                0.21812299954311,
                0.06592544638803,
                0.01081174209837,
                0.00077658482522,
                0.00001388721735,
            ],
            Window.FlatTop => [0.21557895, 0.41663158, 0.277263158, 0.083578947, 0.006947368],
            _ => [1],
        };
}
