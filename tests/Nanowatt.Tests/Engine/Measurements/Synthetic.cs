using Nanowatt.Measurements;
using Nanowatt.Signals;

namespace Nanowatt.Tests.Engine.Measurements;

/// <summary>Records whose figures are known from theory.</summary>
internal static class Synthetic
{
    public static double[] Record(int length, Func<int, double> signal, double noise = 0, ulong seed = 1)
    {
        double[] samples = [.. Enumerable.Range(0, length).Select(signal)];
        new NoiseStream(seed).AddNormal(0, noise, samples);
        return samples;
    }

    public static double Sine(double cycles, int n, int length) => Math.Sin((2 * Math.PI * cycles * n / length) + 0.4);

    /// <summary>The codes of an ideal converter for inputs in LSB above the bottom of its range.</summary>
    public static double[] Quantised(this double[] inputs, int bits) =>
        Array.ConvertAll(inputs, input => Math.Clamp(Math.Floor(input), 0, (1 << bits) - 1));

    /// <summary>12-bit codes of a sine with 0.5 LSB of noise and a fault.</summary>
    public static double[] Codes(
        Func<int, double, double>? fault = null,
        double peak = 2000,
        double cycles = 1001.37,
        int length = 8192
    ) => Record(length, n => 2048 + (fault ?? ((_, x) => x))(n, peak * Sine(cycles, n, length)), 0.5).Quantised(12);

    public static Datasheet Analyzed(
        this double[] samples,
        AnalysisOptions? options = null,
        int? bits = null,
        double? rate = null
    ) => Analyzer.Analyze(new Capture(samples) { Bits = bits, Rate = rate }, options);

    public static double Figure(this Datasheet sheet, string key) => sheet.Metrics.Number(key) ?? double.NaN;
}
