using System.Runtime.CompilerServices;
using Nanowatt.Signals;

namespace Nanowatt.Blocks.FrontEnds.Dac;

/// <summary>
/// Learns, by recursive least squares, the short filter that turns the sensed motion into the artefact. Its taps are
/// nearly collinear, so plain LMS would take minutes to converge.
/// </summary>
internal sealed class ArtefactEstimator
{
    /// <summary>Multiplications in an estimate and its update.</summary>
    public const int Operations = (2 * Taps * Taps) + (5 * Taps);

    private const int Taps = 4;

    // Seconds between taps, and the corner in hertz that keeps the electrodes' offset out of the fit.
    private const double Spacing = 0.05;
    private const double Corner = 0.1;

    // The inverse of the ridge that steadies the first estimates.
    private const double Uncertainty = 10;

    private readonly Func<double, double> motion;
    private readonly double forgetting;
    private readonly Biquad[] highPasses = new Biquad[Taps + 1];
    private readonly double[] taps = new double[Taps];
    private readonly double[] weights = new double[Taps];
    private readonly double[] gain = new double[Taps];
    private readonly double[,] covariance = new double[Taps, Taps];
    private bool started;

    public ArtefactEstimator(Func<double, double> motion, double rate, double memory)
    {
        this.motion = motion;
        forgetting = Math.Exp(-1 / (rate * memory));
        Array.Fill(highPasses, Biquad.FirstOrderHighPass(Corner, rate));
        for (int tap = 0; tap < Taps; tap++)
        {
            covariance[tap, tap] = Uncertainty;
        }
    }

    /// <summary>The artefact to expect from this time until the next update.</summary>
    public double Estimate(double time)
    {
        double sum = 0;
        for (int tap = 0; tap < Taps; tap++)
        {
            taps[tap] = motion(time - (tap * Spacing));
            sum += weights[tap] * taps[tap];
        }

        return sum;
    }

    /// <summary>
    /// Takes the electrodes' mean voltage since the last estimate: the DAC's output plus what the converter saw.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Learn(double volts)
    {
        double error = HighPassed(Taps, volts);
        double spread = forgetting;
        for (int tap = 0; tap < Taps; tap++)
        {
            taps[tap] = HighPassed(tap, taps[tap]);
            error -= weights[tap] * taps[tap];
        }

        for (int row = 0; row < Taps; row++)
        {
            gain[row] = 0;
            for (int column = 0; column < Taps; column++)
            {
                gain[row] += covariance[row, column] * taps[column];
            }

            spread += gain[row] * taps[row];
        }

        for (int row = 0; row < Taps; row++)
        {
            weights[row] += gain[row] * error / spread;
            for (int column = 0; column < Taps; column++)
            {
                covariance[row, column] = (covariance[row, column] - (gain[row] * gain[column] / spread)) / forgetting;
            }
        }

        started = true;
    }

    private double HighPassed(int filter, double value) =>
        started ? highPasses[filter].Step(value) : highPasses[filter].Settle(value);
}
