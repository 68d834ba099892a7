using System.Numerics;

namespace Nanowatt.Formats.Captures;

/// <summary>
/// Finds the sample clock from the times at which a word changes. The changes fall on the clock's grid, so their
/// phasors add up at its frequency; a phase-locked loop then follows its drift against the instrument's time base.
/// </summary>
internal sealed class ClockRecovery
{
    private const int FewestChanges = 16;
    private const int Window = 128;
    private const double Coherent = 0.6;
    private const double Tolerance = 0.02;

    // The fastest clock sought, in ticks for each typical hold.
    private const int LongestHold = 40;

    // A second-order loop, critically damped, that averages over some 16 changes.
    private const double PhaseGain = 1.0 / 16;
    private const double PeriodGain = PhaseGain * PhaseGain / 4;

    private readonly double[] times;
    private readonly double[] weights;
    private readonly double typicalHold;
    private readonly int first;
    private readonly int last;

    private ClockRecovery(double[] times)
    {
        this.times = times;
        double[] holds = [.. times.Skip(1).Zip(times, (next, time) => next - time)];
        double[] sorted = [.. holds.Skip(1).Order()];

        // Skewed bits pass through false words that last an instant. They may outnumber the true ones, but count for
        // little.
        double usual = sorted[(int)(0.9 * sorted.Length)];
        int firstTrue = Math.Max(0, Array.FindIndex(sorted, hold => hold > usual / 8));
        typicalHold = sorted[(firstTrue + sorted.Length) / 2];
        weights = [.. holds.Select(hold => Math.Min(1, hold / typicalHold)), 1];

        // The first value is where the list starts, not a change. The window spans a set weight of changes after the
        // first few.
        first = Math.Min(8, times.Length / 8);
        last = first;
        double weight = 0;
        while (last < times.Length - 1 && weight < Window && times[last] - times[first] < 8 * Window * typicalHold)
        {
            weight += weights[last];
            last++;
        }
    }

    /// <summary>
    /// The middle of each period of the slowest clock that fits, or of one near a nominal rate; null if none fits.
    /// </summary>
    public static List<double>? Instants(double[] changes, double? nominal)
    {
        if (changes.Length < FewestChanges)
        {
            return null;
        }

        var recovery = new ClockRecovery(changes);
        return nominal is { } rate
            ? recovery.Scan(rate * (1 - Tolerance), rate * (1 + Tolerance))
            : recovery.Scan(0.4 / recovery.typicalHold, LongestHold / recovery.typicalHold);
    }

    private List<double>? Scan(double lowest, double highest)
    {
        // A peak is 1 / span wide. The work is bounded, whatever the times are.
        double step = 0.125 / (times[last] - times[first]);
        double steps = Math.Min((highest - lowest) / step, 2e7 / (last - first + 1));
        Complex before = 0;
        Complex here = Coherence(lowest);
        for (int index = 0, tries = 0; index <= steps && tries < 64; index++)
        {
            var after = Coherence(lowest + ((index + 1) * step));
            if (here.Magnitude >= Math.Max(Coherent, Math.Max(before.Magnitude, after.Magnitude)))
            {
                double period = 1 / (lowest + (index * step));
                tries++;
                if (Follow(period, times[first] + (here.Phase / Math.Tau * period)) is { } instants)
                {
                    return instants;
                }
            }

            (before, here) = (here, after);
        }

        return null;
    }

    private Complex Coherence(double frequency)
    {
        Complex sum = 0;
        double total = 0;
        for (int i = first; i <= last; i++)
        {
            var (sin, cos) = double.SinCosPi(2 * frequency * (times[i] - times[first]));
            sum += new Complex(weights[i] * cos, weights[i] * sin);
            total += weights[i];
        }

        return sum / total;
    }

    private List<double>? Follow(double period, double edge)
    {
        if (!((times[^1] - times[0]) / period < CaptureSource.MostSamples))
        {
            return null;
        }

        List<double> instants = [];
        double start = period;
        double locked = 1;
        double sum = 0;
        double total = 0;
        edge += Math.Round((times[0] - edge) / period) * period;
        for (int i = 1; i < times.Length; i++)
        {
            double periods = Math.Max(0, Math.Round((times[i] - edge) / period));
            for (int tick = 0; tick < periods; tick++)
            {
                instants.Add(edge + ((tick + 0.5) * period));
            }

            double error = times[i] - edge - (periods * period);
            double agreement = Math.Cos(Math.Tau * error / period);
            edge += (periods * period) + (PhaseGain * weights[i] * error);
            period += PeriodGain * weights[i] * error / Math.Max(periods, Math.Max(1, typicalHold / period));
            locked += (agreement - locked) * weights[i] / 32;
            sum += weights[i] * agreement;
            total += weights[i];
            if (!(locked > Coherent / 2 && Math.Abs((period / start) - 1) < Tolerance / 4))
            {
                return null;
            }
        }

        instants.Add(edge + (period / 2));
        return sum >= Coherent * total ? instants : null;
    }
}
