using System.Numerics;
using Nanowatt.Measurements.Spectra;

namespace Nanowatt.Measurements.Response;

/// <summary>
/// The frequency response of a linear block, from its response to a step: the Fourier transform of the response's
/// increments. A high-pass droop that has not ended with the record is continued as the exponential that it then is.
/// </summary>
internal sealed class StepResponse
{
    private const int PointsPerDecade = 6;
    private const double LowestFrequency = 1e-4;

    private readonly double[] increments;
    private readonly double rate;
    private readonly double inputRate;
    private readonly double remaining;
    private readonly double decay;

    /// <param name="step">The output, from before the step on, without noise.</param>
    /// <param name="height">The step at the input.</param>
    /// <param name="rate">The output's rate.</param>
    /// <param name="inputRate">The rate of the step itself.</param>
    public StepResponse(ReadOnlySpan<double> step, double height, double rate, double inputRate)
    {
        this.rate = rate;
        this.inputRate = inputRate;
        increments = new double[step.Length];
        for (int n = 1; n < step.Length; n++)
        {
            increments[n] = (step[n] - step[n - 1]) / height;
        }

        int quarter = step.Length / 4;
        double ratio = Sums.Of(step[^quarter..]) / Sums.Of(step[^(2 * quarter)..^quarter]);
        if (ratio is > 0 and < 1 - 1e-9)
        {
            remaining = step[^1] / height;
            decay = Math.Pow(ratio, 1.0 / quarter);
        }

        double highest = 0.45 * Math.Min(rate, inputRate);
        int count = (int)Math.Ceiling(PointsPerDecade * Math.Log10(highest / LowestFrequency));
        Frequencies =
        [
            .. Enumerable
                .Range(-count, count + 1)
                .Select(index => highest * Math.Pow(10, (double)index / PointsPerDecade)),
        ];
        Gains = Array.ConvertAll(Frequencies, GainAt);

        // The peak lies between the neighbours of the highest point.
        int peak = Sums.Peak(Gains);
        double low = Frequencies[Math.Max(0, peak - 1)];
        double high = Frequencies[Math.Min(count, peak + 1)];
        Gain = Enumerable.Range(0, 9).Max(i => GainAt(low * Math.Pow(high / low, i / 8.0)));
        LowCorner = Corner(peak, -1);
        HighCorner = Corner(peak, 1);
    }

    /// <summary>A logarithmic grid, in hertz.</summary>
    public double[] Frequencies { get; }

    /// <summary>The gain at each of them, as a ratio.</summary>
    public double[] Gains { get; }

    /// <summary>The highest gain, as a ratio.</summary>
    public double Gain { get; }

    /// <summary>Where the gain is 3 dB below the highest, in hertz; null if it does not fall that far.</summary>
    public double? LowCorner { get; }

    /// <inheritdoc cref="LowCorner"/>
    public double? HighCorner { get; }

    public double GainAt(double frequency)
    {
        var moments = new Sinusoid(frequency / rate).Project(increments);
        var turn = Complex.FromPolarCoordinates(1, 2 * Math.PI * frequency / rate);
        var tail =
            remaining
            * (decay - 1)
            * Complex.FromPolarCoordinates(1, 2 * Math.PI * frequency / rate * increments.Length)
            / (1 - (decay * turn));

        // An increment is the mean slope over one output sample, where the step's own is that over one input sample.
        return (new Complex(moments.Cos, moments.Sin) + tail).Magnitude
            * double.SinPi(frequency / inputRate)
            * inputRate
            / (double.SinPi(frequency / rate) * rate);
    }

    private double? Corner(int peak, int direction)
    {
        double level = Gain / Math.Sqrt(2);
        for (int index = peak + direction; index >= 0 && index < Gains.Length; index += direction)
        {
            if (Gains[index] < level)
            {
                double inside = Frequencies[index - direction];
                double outside = Frequencies[index];
                for (int halving = 0; halving < 12; halving++)
                {
                    double middle = Math.Sqrt(inside * outside);
                    if (GainAt(middle) < level)
                    {
                        outside = middle;
                    }
                    else
                    {
                        inside = middle;
                    }
                }

                return Math.Sqrt(inside * outside);
            }
        }

        return null;
    }
}
